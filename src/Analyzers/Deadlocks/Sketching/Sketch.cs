using GfpScopes.Analyzers.Pairs;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>A place that seems to take a lock.</summary>
/// <param name="Lock">The class of the lock.</param>
/// <param name="Options">Those of its pair.</param>
/// <param name="At">The position of the word that takes it.</param>
/// <param name="Region">The code that may run while it is held.</param>
internal sealed record Take(ISymbol Lock, PairOptions Options, int At, TextSpan Region)
{
    /// <summary>Whether it is a callee that takes the lock, around the delegates in the region.</summary>
    public bool IsByRunner { get; init; }
}

/// <summary>A place that seems to run other code.</summary>
/// <param name="Target">That code.</param>
/// <param name="Cost">How much of a search's budget it takes to follow.</param>
/// <param name="Call">The call, if it is written as one.</param>
internal sealed record Link(Sketch Target, int Cost, InvocationExpressionSyntax? Call);

/// <summary>What syntax and declarations show of one member or function. Each part is filled when first asked, and published whole.</summary>
internal sealed class Sketch(SyntaxNode code)
{
    private int _weight;
    private Take[]? _takes;
    private Link[]? _links;
    private HashSet<ISymbol>?[]? _reached;

    public SyntaxNode Code => code;

    /// <summary>What it costs to look at the calls that it makes.</summary>
    public int Weight => (_weight > 0 ? _weight : _weight = 1 + Budget.WeightOf(code)) - 1;

    public ref Take[]? Takes => ref _takes;

    public ref Link[]? Links => ref _links;

    /// <summary>The locks that it leads to within a budget.</summary>
    public ref HashSet<ISymbol>? Reached(int budget)
    {
        if (_reached is null)
            Interlocked.CompareExchange(ref _reached, new HashSet<ISymbol>?[Budget.ForReentry + 1], null);
        return ref _reached[budget];
    }
}
