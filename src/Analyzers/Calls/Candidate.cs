using GfpScopes.Analyzers.Scopes;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Calls;

/// <summary>A member that spells a half or a helper.</summary>
internal sealed class Candidate(SyntaxNode declaration)
{
    public SyntaxNode Declaration => declaration;

    /// <summary>Those names, by position.</summary>
    public SortedList<int, SimpleNameSyntax> Names { get; } = [];

    public List<Use> Uses { get; set; } = [];

    public IMethodSymbol? Method { get; set; }

    public bool IsPostponed { get; set; }

    public bool IsRecursive { get; set; }

    /// <summary>Whether an exact summary that it uses has changed since it was last walked.</summary>
    public bool NeedsWalk { get; set; }

    /// <summary>Set once it has had to be bound.</summary>
    public Body? Body { get; set; }

    /// <summary>The summaries that it has read. It is summarised again when one of them changes.</summary>
    public HashSet<IMethodSymbol> Asked { get; } = new(SymbolEqualityComparer.Default);
}
