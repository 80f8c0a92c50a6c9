using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>An operation that runs a function with a summary, or makes a delegate of one.</summary>
/// <param name="Operation">The call, or the delegate.</param>
/// <param name="Function">What runs. For a call that is handed a lambda and runs it once, that lambda.</param>
/// <param name="Summary">What that does.</param>
internal sealed record SummarisedCall(IOperation Operation, IMethodSymbol Function, Summary Summary)
{
    /// <summary>The object that the function runs on.</summary>
    public IOperation? Instance { get; init; }

    /// <summary>Empty where the arguments come from other code.</summary>
    public ImmutableArray<IArgumentOperation> Arguments { get; init; } = ImmutableArray<IArgumentOperation>.Empty;

    /// <summary>Whether the call runs a lambda, and gives back something other than that lambda's result.</summary>
    public bool HidesResult { get; init; }

    /// <summary>Whether the function's <c>this</c> is the caller's.</summary>
    public bool SharesThis => Function.MethodKind is MethodKind.LocalFunction or MethodKind.AnonymousFunction;

    public bool Declares(ISymbol variable) => variable is IParameterSymbol { ContainingSymbol: IMethodSymbol owner }
        && (!SharesThis || owner.Is(Function));

    public IOperation? ArgumentAt(int ordinal) =>
        Arguments.FirstOrDefault(argument => argument.Parameter?.Ordinal == ordinal)?.Value;

    /// <summary>The expression at the call that a path of the function starts at, if there is one.</summary>
    public IOperation? RootOf(AccessPath path) => path.Root switch
    {
        PathRoot.This => Instance,
        PathRoot.Variable when Declares(path.Variable!) => ArgumentAt(((IParameterSymbol)path.Variable!).Ordinal),
        _ => null,
    };

    public SummarisedCall Blurred(string why) => this with { Summary = Summary.Blurred(why) };

    public bool IsOn(ISymbol? variable) => variable is not null && variable.Is(Instance.Variable());
}
