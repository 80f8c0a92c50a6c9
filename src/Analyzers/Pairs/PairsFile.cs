using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.Analyzers.Pairs;

/// <summary>What one pairs file says, and what in it could not be read.</summary>
internal sealed class PairsFile
{
    public List<PairLine> Pairs { get; } = [];

    public List<OffLine> SwitchedOff { get; } = [];

    public List<PairsProblem> Problems { get; } = [];
}

/// <summary>A line that declares a pair.</summary>
internal sealed record PairLine(PairDefinition Definition, TextSpan Span);

/// <summary>A line that switches off the built-in pairs of a member, a type or a namespace.</summary>
internal sealed record OffLine(string Name, TextSpan Span);

/// <summary>A line that is ignored, and why.</summary>
internal sealed record PairsProblem(string Message, TextSpan Span);
