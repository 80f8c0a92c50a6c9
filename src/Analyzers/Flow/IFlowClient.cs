using GfpScopes.Analyzers.Throws;

namespace GfpScopes.Analyzers.Flow;

/// <summary>What the user of a path graph adds to it. The graph itself knows no pair and no rule.</summary>
internal interface IFlowClient
{
    /// <summary>Whether any value is a token. If none is, where values go need not be followed.</summary>
    bool HasTokens { get; }

    /// <summary>Whether a call needs no exceptional edge at all.</summary>
    bool IsHarmless(IOperation call);

    /// <summary>Whether awaiting a task needs an exceptional edge.</summary>
    bool MayFault(IOperation task);

    Ending EndingOf(IMethodSymbol callee);

    /// <summary>Lowers an operation that means something to the client, or returns null to leave it to the graph.</summary>
    Operand? TryLower(IOperation operation, ExpressionLowering lowering);

    /// <summary>Called after the arguments of a call are evaluated, before it runs.</summary>
    void OnCall(IOperation call, IReadOnlyList<Operand> arguments, GraphBuilder graph);

    /// <summary>Whether a local function is followed as if written at its calls.</summary>
    bool Inlines(IMethodSymbol localFunction);

    bool IsWrittenElsewhere(ISymbol variable);

    /// <summary>Whether only the client's own operations throw this exception.</summary>
    bool IsReserved(ITypeSymbol exception);

    /// <summary>Every value of a flags enum that is to be followed bit by bit, or null for other types.</summary>
    IntSet? FlagsDomain(ITypeSymbol? type);

    /// <summary>The value of an expression that is fixed, though no constant to the compiler.</summary>
    IntSet? ConstantOf(IOperation operation);
}
