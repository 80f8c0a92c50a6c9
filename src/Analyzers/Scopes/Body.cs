using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.FlowAnalysis;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>The code of one member, lambda or local function, without the functions nested in it.</summary>
internal sealed class Body
{
    private ControlFlowGraph? _graph;
    private Dictionary<SyntaxNode, IFlowAnonymousFunctionOperation>? _lambdas;

    public Body(Member member, IOperation operation, ISymbol owner, Body? parent)
    {
        (Member, Operation, Owner, Parent) = (member, operation, owner, parent);
    }

    public Member Member { get; }

    public IOperation Operation { get; }

    public ISymbol Owner { get; }

    public Body? Parent { get; }

    public List<IOperation> Operations { get; } = [];

    public List<HalfUse> Halves { get; } = [];

    public List<ILockOperation> LockStatements { get; } = [];

    /// <summary>For a local function that counts as written at its calls, the body that makes them.</summary>
    public Body? InlinedInto { get; set; }

    /// <summary>The body whose walk reports on this one's pairs.</summary>
    public Body Reporter => InlinedInto?.Reporter ?? this;

    /// <summary>What it found, once it has been walked with nothing known of its parameters.</summary>
    public BodyFacts? Facts { get; set; }

    public bool IsAsync => Owner is IMethodSymbol { IsAsync: true };

    public bool IsIterator => Operations.Exists(operation => operation.Kind is OperationKind.YieldReturn or OperationKind.YieldBreak);

    public IEnumerable<IParameterSymbol> MaskParameters => (Owner as IMethodSymbol)?.Parameters.Where(parameter => Allocations.IsGfp(parameter.Type.WithoutNullable())) ?? [];

    /// <summary>Whether the body holds a variable's declaration, rather than capturing the variable.</summary>
    public bool Declares(ISymbol variable) => variable.ContainingSymbol.Is(Owner);

    public ControlFlowGraph? Graph(CancellationToken cancel) => _graph ??= Operation switch
    {
        ILocalFunctionOperation function => Parent!.Graph(cancel) is { } outer && outer.LocalFunctions.Contains(function.Symbol, SymbolEqualityComparer.Default)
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
        _lambdas ??= graph.Blocks.SelectMany(block => block.Operations.Append(block.BranchValue)).SelectMany(operation => operation.DescendantsAndSelf())
            .OfType<IFlowAnonymousFunctionOperation>().GroupBy(each => each.Syntax).ToDictionary(same => same.Key, same => same.First());
        return _lambdas.TryGetValue(lambda.Syntax, out IFlowAnonymousFunctionOperation? found) ? graph.GetAnonymousFunctionControlFlowGraph(found, cancel) : null;
    }
}
