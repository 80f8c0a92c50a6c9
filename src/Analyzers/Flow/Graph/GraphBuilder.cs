using GfpScopes.Analyzers.Symbols;
using GfpScopes.Analyzers.Throws;
using Microsoft.CodeAnalysis.FlowAnalysis;

namespace GfpScopes.Analyzers.Flow;

/// <summary>Lowers Roslyn's control-flow graph, block by block, to a graph of <see cref="Node"/>s with every edge explicit.</summary>
internal sealed class GraphBuilder
{
    private const int MaxNodes = 1_000_000;

    private readonly Routes _routes;
    private readonly ExpressionLowering _lowering;
    private readonly CancellationToken _cancel;
    private Place _place = null!;
    private Term? _result;
    private int _size;

    public GraphBuilder(IFlowClient client, CancellationToken cancel)
    {
        _routes = new(client);
        _cancel = cancel;
        Terms = new(client);
        _lowering = new(this, client);
    }

    public TermTable Terms { get; }

    /// <summary>The node that the next one is appended to.</summary>
    public Node Cursor { get; set; } = Label();

    public bool IsInlined => _place.Frame.Caller is not null;

    public static Node Label() => new(NodeKind.Skip);

    /// <param name="graph">The body.</param>
    /// <param name="known">Values that parameters have on entry.</param>
    /// <param name="watched">If set, each exit gets as operands the result and these variables.</param>
    /// <param name="result">The type of that result.</param>
    public PathGraph Build(ControlFlowGraph graph, IEnumerable<(ISymbol Variable, Value Value)> known, IReadOnlyList<ISymbol>? watched,
        ITypeSymbol? result)
    {
        Node entry = Cursor;
        _result = watched is null ? null : Terms.Temporary(result);
        _routes.AtExit = watched is null ? [] : [.. watched.Select(Terms.For).Prepend(_result!).Select(term => new TermOperand(term))];
        Terms.AddCaptures(graph);
        foreach ((ISymbol variable, Value value) in known)
            Assign(Terms.For(variable), new ConstantOperand(value));
        GoTo(_routes.StartOf(new(new(graph, _routes.Exit(ExitKind.Return)), graph.Blocks[0], null)));
        while (_routes.Pending.Count > 0)
        {
            _cancel.ThrowIfCancellationRequested();
            (_place, Cursor) = _routes.Pending.Dequeue();
            LowerBlock(_place.Block);
        }

        return new(entry);
    }

    public void Append(Node node)
    {
        if (++_size > MaxNodes)
            throw new TooComplexException("its finally blocks and local functions multiply into too large a graph");
        Cursor.Next = node;
        Cursor = node;
    }

    /// <summary>Ends the current run of nodes. What is appended next is unreachable until <see cref="Cursor"/> is set.</summary>
    public void GoTo(Node? target)
    {
        Cursor.Next = target;
        Cursor = Label();
    }

    /// <summary>Splits the path, and returns where the other half goes on.</summary>
    public Node Fork()
    {
        Append(new(NodeKind.Fork) { Other = Label() });
        return Cursor.Other!;
    }

    public void Assign(Term? term, Operand value, ISymbol? written = null) =>
        Append(new(NodeKind.Assign) { Term = term, Operands = [value], Payload = written });

    public void Raise(object meaning, SyntaxNode syntax, params Operand[] operands) =>
        Append(new(NodeKind.Event) { Payload = meaning, Syntax = syntax, Operands = operands });

    /// <summary>Adds an exceptional edge, which the walk takes only if the operation can throw.</summary>
    public void MayThrow(IOperation operation) =>
        Append(new(NodeKind.Call) { Syntax = operation.Syntax, Payload = operation, Other = Handler(ExitKind.Exception) });

    public void MayThrow(SyntaxNode syntax, Risk risk, ExitKind kind = ExitKind.Exception) =>
        Append(new(NodeKind.Call) { Syntax = syntax, Risk = risk, Other = Handler(kind) });

    public void Throw(SyntaxNode syntax, Thrown thrown)
    {
        Append(new(NodeKind.Throw) { Syntax = syntax });
        GoTo(_routes.Raise(_place, thrown));
    }

    public ITypeSymbol? CatchNamed(string name) => Routes.CatchNamed(_place, name);

    /// <summary>Goes through a local function's body and comes back, with its result.</summary>
    public Operand Inline(IMethodSymbol function)
    {
        ControlFlowGraph graph = _place.Frame.Graph.GetLocalFunctionControlFlowGraphInScope(function, _cancel);
        Terms.AddCaptures(graph);
        Frame frame = new(graph, Label(), _place, Terms.Temporary(function.ReturnType.Awaited()));
        Assign(frame.Result, Operand.Unknown);
        GoTo(_routes.StartOf(new(frame, graph.Blocks[0], null)));
        Cursor = Label();
        frame.Exit.Next = Cursor;
        return new TermOperand(frame.Result!);
    }

    private Node Handler(ExitKind kind) => _routes.Raise(_place, new(kind));

    private void LowerBlock(BasicBlock block)
    {
        foreach (IOperation operation in block.Operations)
            _lowering.Lower(operation);

        if (block.ConditionalSuccessor is { } conditional && block.BranchValue is { } condition)
        {
            Node taken = Label(), onward = Label();
            if (block.ConditionKind == ControlFlowConditionKind.WhenTrue)
                _lowering.Conditions.Branch(condition, taken, onward);
            else
                _lowering.Conditions.Branch(condition, onward, taken);
            Cursor = taken;
            Leave(conditional, null);
            Cursor = onward;
            Leave(block.FallThroughSuccessor, null);
        }
        else
        {
            Leave(block.FallThroughSuccessor, block.BranchValue);
        }
    }

    private void Leave(ControlFlowBranch? branch, IOperation? value)
    {
        if (branch is null)
            return;
        if (branch.Semantics == ControlFlowBranchSemantics.Throw && value is not null)
        {
            // The author holds that these cannot run: the compiler's own throw ends a switch expression meant to be exhaustive.
            IOperation exception = Terms.Resolve(value);
            if (!(exception.IsImplicit && exception is IObjectCreationOperation) && !exception.Type.IsUnreachableException())
                Throw(value.Syntax.Parent ?? value.Syntax, new(ExitKind.Throw, exception.Type, exception is IObjectCreationOperation));
        }
        else if (branch.Semantics == ControlFlowBranchSemantics.Rethrow)
        {
            ControlFlowRegion? region = _place.Block.EnclosingRegion;
            while (region is { Kind: not ControlFlowRegionKind.Catch })
                region = region.EnclosingRegion;
            Append(new(NodeKind.Return) { Syntax = BareReturns.After(_place.Block, branch) });
            GoTo(_routes.Raise(_place, new(ExitKind.Rethrow, region?.ExceptionType)));
        }
        else
        {
            if (value is not null)
                Return(value);
            else if (branch.Destination?.Kind == BasicBlockKind.Exit && !IsInlined)
                Append(new(NodeKind.Return) { Syntax = BareReturns.After(_place.Block, branch) });
            GoTo(_routes.Jump(_place, branch));
        }
    }

    /// <summary>The result inside <c>Task.FromResult(result)</c> or <c>new ValueTask(result)</c>.</summary>
    private static IOperation? Completed(IOperation task) =>
        task.Type.IsTask()
            && task.Unwrap() is var made
            && made.Callee()?.Name is "FromResult" or ".ctor"
            && made.Arguments() is [{ Value: var result }]
            ? result
            : null;

    private void Return(IOperation value)
    {
        if (_place.Frame.Result is { } result)
        {
            _lowering.Assignments.Store(result, value, null);
            return;
        }

        if (_result is null)
            _lowering.Escape(_lowering.LowerValue(value), FlowEvent.Stored, value.Syntax);
        else
            _lowering.Assignments.Store(_result, Completed(value) ?? value, null);
        Append(new(NodeKind.Return) { Syntax = value.Syntax.Parent });
    }
}
