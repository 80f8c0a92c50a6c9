using GfpScopes.CodeFixes.Editing;

namespace GfpScopes.CodeFixes.Planning;

/// <summary>One way to mend a finding. It is only a proposal until its result has been compiled and analysed.</summary>
/// <param name="Title">What the light bulb says. Null for a step that only makes room for the real one.</param>
/// <param name="Edit">The change.</param>
internal sealed record Plan(string? Title, SourceEdit Edit)
{
    /// <summary>What must be true for it to be right, if the code does not show that. It follows "assuming".</summary>
    public string? Guess { get; init; }

    /// <summary>Text whose comments go with the code that they describe.</summary>
    public IReadOnlyList<TextSpan> Drops { get; init; } = [];

    /// <summary>Code in which the edit may leave or uncover findings, which are mended next.</summary>
    public IReadOnlyList<SyntaxNode> Revisits { get; init; } = [];

    /// <summary>Halves of other pairs. A warning that appears on one was hidden by the fault, and is mended next.</summary>
    public IReadOnlyList<SyntaxNode> Neighbours { get; init; } = [];

    /// <summary>Whether the revisited pairs also become scope blocks where they are merely hand-written.</summary>
    public bool AlsoTidies { get; init; }

    /// <summary>Whether the new block may cross a hand-written scope, which then has to become a block too.</summary>
    public bool MayCrossScopes { get; init; }

    /// <summary>Halves that must have no warning afterwards, even if they had one before.</summary>
    public IReadOnlyList<SyntaxNode> Settles { get; init; } = [];

    /// <summary>Nodes in other members whose findings the edit can change.</summary>
    public IReadOnlyList<SyntaxNode> Affects { get; init; } = [];
}
