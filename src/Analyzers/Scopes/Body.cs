using System.Runtime.CompilerServices;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.FlowAnalysis;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>The code of one member, lambda or local function, without the functions nested in it.</summary>
internal sealed class Body
{
    // Threads share the bodies of callees. Each of these is published whole, and the first to be published stays.
    private ControlFlowGraph? _graph;
    private BodyFacts? _facts, _factsWithCalls;
    private Dictionary<SyntaxNode, IFlowAnonymousFunctionOperation>? _lambdas;

    public Body(Member member, IOperation operation, ISymbol owner, Body? parent)
    {
        (Member, Operation, Owner, Parent) = (member, operation, owner, parent);
    }

    public Member Member { get; }

    public IOperation Operation { get; }

    public ISymbol Owner { get; }

    public IMethodSymbol? Method => Owner as IMethodSymbol;

    public Body? Parent { get; }

    public List<IOperation> Operations { get; } = [];

    public List<HalfUse> Halves { get; } = [];

    public List<ILockOperation> LockStatements { get; } = [];

    /// <summary>For a local function that counts as written at its calls, the body that makes them.</summary>
    public Body? InlinedInto { get; set; }

    /// <summary>The body whose walk reports on this one's pairs.</summary>
    public Body Reporter
    {
        get
        {
            Body body = this;
            while (body.InlinedInto is { } caller)
                body = caller;
            return body;
        }
    }

    public bool IsAsync => Owner is IMethodSymbol { IsAsync: true };

    public bool IsIterator => Operations.Exists(operation => operation.Kind is OperationKind.YieldReturn or OperationKind.YieldBreak);

    public IEnumerable<IParameterSymbol> MaskParameters =>
        (Owner as IMethodSymbol)?.Parameters.Where(parameter => Allocations.IsGfp(parameter.Type.WithoutNullable())) ?? [];

    /// <summary>Whether the body holds a variable's declaration, rather than capturing the variable.</summary>
    public bool Declares(ISymbol variable) => variable.ContainingSymbol.Is(Owner);

    /// <summary>The position of the body's own parameter that an expression names, if it does.</summary>
    public int? OrdinalOf(IOperation? value) =>
        value.Variable() is IParameterSymbol parameter && Declares(parameter) && !Member.WritesTo(parameter).Any()
            ? parameter.Ordinal
            : null;

    /// <summary>What a walk finds with nothing known of the parameters.</summary>
    public BodyFacts Facts(bool withCalls, Func<BodyFacts> walk) =>
        LazyInitializer.EnsureInitialized(ref withCalls ? ref _factsWithCalls : ref _facts, walk)!;

    /// <summary>Every caller gets the same graph, since that of a lambda can only be had from the graph that it was found in.</summary>
    public ControlFlowGraph? Graph(CancellationToken cancel)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (Volatile.Read(ref _graph) is null)
            Interlocked.CompareExchange(ref _graph, BuildGraph(cancel), null);
        return _graph;
    }

    private ControlFlowGraph? BuildGraph(CancellationToken cancel) => Operation switch
    {
        ILocalFunctionOperation function =>
            Parent!.Graph(cancel) is { } outer && outer.LocalFunctions.Contains(function.Symbol, SymbolEqualityComparer.Default)
            ? outer.GetLocalFunctionControlFlowGraph(function.Symbol, cancel)
            : null,
        IAnonymousFunctionOperation lambda => Parent!.LambdaGraph(lambda, cancel),
        IMethodBodyOperation method => ControlFlowGraph.Create(method, cancel),
        IConstructorBodyOperation constructor => ControlFlowGraph.Create(constructor, cancel),
        IBlockOperation block => ControlFlowGraph.Create(block, cancel),
        IFieldInitializerOperation field => ControlFlowGraph.Create(field, cancel),
        IPropertyInitializerOperation property => ControlFlowGraph.Create(property, cancel),
        _ => null,
    };

    private ControlFlowGraph? LambdaGraph(IAnonymousFunctionOperation lambda, CancellationToken cancel)
    {
        if (Graph(cancel) is not { } graph)
            return null;
        Dictionary<SyntaxNode, IFlowAnonymousFunctionOperation> lambdas =
            LazyInitializer.EnsureInitialized(ref _lambdas, () => LambdasIn(graph))!;
        return lambdas.TryGetValue(lambda.Syntax, out IFlowAnonymousFunctionOperation? found)
            ? graph.GetAnonymousFunctionControlFlowGraph(found, cancel)
            : null;
    }

    private static Dictionary<SyntaxNode, IFlowAnonymousFunctionOperation> LambdasIn(ControlFlowGraph graph) => graph.Blocks
        .SelectMany(block => block.Operations.Append(block.BranchValue))
        .SelectMany(operation => operation.DescendantsAndSelf())
        .OfType<IFlowAnonymousFunctionOperation>()
        .GroupBy(each => each.Syntax)
        .ToDictionary(same => same.Key, same => same.First());
}
