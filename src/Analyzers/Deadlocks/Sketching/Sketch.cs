using GfpScopes.Analyzers.Pairs;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>A place that seems to take a lock.</summary>
/// <param name="locked">The class of the lock.</param>
/// <param name="options">Those of its pair.</param>
/// <param name="at">The position of the word that takes it.</param>
/// <param name="region">The code that may run while it is held.</param>
internal sealed class Take(LockClass locked, PairOptions options, int at, TextSpan region)
{
    public LockClass Lock => locked;

    public PairOptions Options => options;

    public int At => at;

    public TextSpan Region => region;

    /// <summary>What the region seems to run, once that has been asked.</summary>
    public Link[]? Links { get; set; }

    /// <summary>Whether it is a callee that takes the lock, around the delegates in the region.</summary>
    public bool IsByRunner { get; init; }
}

/// <summary>A place that seems to run other code.</summary>
/// <param name="Target">That code.</param>
/// <param name="Cost">How much of a search's budget it takes to follow.</param>
/// <param name="Call">The call, if it is written as one.</param>
internal sealed record Link(Sketch Target, int Cost, InvocationExpressionSyntax? Call)
{
    /// <summary>Whether the target may be given the receiver as its first argument.</summary>
    public bool IsExtension { get; init; }
}

/// <summary>What syntax shows of one function. Each part is filled when first asked, and published whole.</summary>
internal sealed class Sketch(SyntaxNode code)
{
    private int _weight = -1;
    private HashSet<LockClass>?[]? _reached;

    public SyntaxNode Code => code;

    /// <summary>What it costs to look at the calls that it makes.</summary>
    public int Weight => _weight >= 0 ? _weight : _weight = Budget.WeightOf(code);

    public Take[]? Takes { get; set; }

    public Link[]? Links { get; set; }

    /// <summary>The places that call it, if all are in sight.</summary>
    public SyntaxNode[]? Uses { get; set; }

    /// <summary>The locks that it leads to within a budget.</summary>
    public ref HashSet<LockClass>? Reached(int budget)
    {
        if (_reached is null)
            Interlocked.CompareExchange(ref _reached, new HashSet<LockClass>?[Budget.ForReentry + 1], null);
        return ref _reached[budget];
    }
}
