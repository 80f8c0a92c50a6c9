using System.Runtime.CompilerServices;
using GfpScopes.Analyzers.Flow;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;
using GfpScopes.Analyzers.Throws;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Turns the halves of a body into events of its path graph.</summary>
internal sealed class PairLowering : IFlowClient
{
    private readonly BodySites _sites;
    private readonly ScopeAnalysis _analysis;
    private readonly CancellationToken _cancel;
    private readonly ILookup<SyntaxNode, Site> _byCompletion;
    private readonly HashSet<(SyntaxNode, OperationKind)> _unthrowing = [];
    private readonly Dictionary<ISymbol, bool> _writtenElsewhere = new(SymbolEqualityComparer.Default);
    private readonly HashSet<SyntaxNode> _records;
    private readonly HashSet<string> _disposers;
    private readonly IParameterSymbol? _ownMask;
    private readonly bool _handsOver;
    private readonly Dictionary<SyntaxNode, Operand[]> _arguments = [];

    public PairLowering(BodySites sites, GraphOptions options)
    {
        (_sites, _analysis, _cancel) = (sites, sites.Around.Analysis, sites.Cancel);
        ProbesCalls = options.ProbesCalls;
        _handsOver = options.Watched is not null || sites.Sites.TrueForAll(site => site.IsOpen && !site.Is(SiteTraits.HasToken));
        _byCompletion = sites.Sites
            .Where(site => !sites.Calls.ContainsKey(site.Completion.Syntax))
            .ToLookup(site => site.Completion.Syntax);
        foreach (AppliedCall applied in sites.Calls.Values)
            AddSteps(applied.Call.Operation, applied.Completion);
        foreach (Site site in sites.Sites)
        {
            AddSteps(site.Operation, site.Completion);

            // Looking up the lock is part of taking or releasing it, and throws no more than they do.
            foreach (IOperation part in site.Named.SelectMany(name => name.DescendantsAndSelf())
                .Where(part => part is IInvocationOperation or IPropertyReferenceOperation))
                _unthrowing.Add((part.Syntax, part.Kind));
        }

        _disposers = [.. sites.Sites.Where(site => site.IsOpen && site.Is(SiteTraits.HasToken)).Select(site => site.Pair).Distinct()
            .SelectMany(pair => pair.Definitions).Where(line => (line.Options & PairOptions.Scope) != 0).Select(line => line.Close.Member)];
        if (sites.Sites.Exists(site => site.Is(SiteTraits.ScopeObject)))
            _disposers.UnionWith(["Dispose", "DisposeAsync"]);
        _records = [.. Conditions.Records(sites)];
        _ownMask = sites.Body.MaskParameters.FirstOrDefault();
        HasTokens = sites.Sites.Exists(site => site.Is(SiteTraits.HasToken | SiteTraits.ScopeObject));
    }

    public bool HasTokens { get; }

    private bool ProbesCalls { get; }

    public bool IsHarmless(IOperation call) => _analysis.Risks.IsHarmless(call);

    /// <summary>A plain sleep cannot spoil a hand-over. Between a body's own halves, any await counts.</summary>
    public bool MayFault(IOperation task) =>
        !_handsOver
        || task is not IInvocationOperation { TargetMethod: { Name: "Delay", ContainingType: var type } } sleep
        || !type.IsTask()
        || sleep.Arguments.Any(argument => argument.CanCancel());

    public Ending EndingOf(IMethodSymbol callee) => _analysis.Endings.Of(callee, _cancel);

    public bool Inlines(IMethodSymbol localFunction) =>
        localFunction.MethodKind == MethodKind.LocalFunction
            && _sites.Bodies.Exists(body => body != _sites.Body && body.Owner.Is(localFunction.OriginalDefinition));

    public bool IsWrittenElsewhere(ISymbol variable)
    {
        if (variable is not (ILocalSymbol or IParameterSymbol) || (_sites.Member.Bodies.Count == 1 && !_sites.Member.HasAliases))
            return false;
        if (!_writtenElsewhere.TryGetValue(variable, out bool written))
        {
            _writtenElsewhere[variable] = written = _sites.Member.UsesOf(variable).Any(Member.IsAliased)
                || _sites.Member.WritesTo(variable).Any(write =>
                    !Tokens.IsSeen(write, _sites) && !_sites.Member.BodyOf(write).Declares(variable));
        }

        return written;
    }

    public bool IsReserved(ITypeSymbol exception) =>
        _sites.Resources.Any(resource => resource.Pair.Definitions.Exists(line => line.AcquiredOn == exception.Name));

    public IntSet? FlagsDomain(ITypeSymbol? type) => Allocations.IsGfp(type) ? MaskBits.Domain : null;

    public IntSet? ConstantOf(IOperation operation)
    {
        if (!Allocations.IsGfp(operation.Type))
            return null;
        RuntimeHelpers.EnsureSufficientExecutionStack();

        // A lambda knows a local of the method around it only if that is never changed.
        if (operation is ILocalReferenceOperation { Local: { } local }
            && !_sites.Bodies.Exists(body => body.Declares(local))
            && _sites.Member.SoleValueOf(local) is { } value)
            return value.Number() is { } number
                ? IntSet.Of(number & MaskBits.Domain.Max)
                : value.Unwrap() is IMemberReferenceOperation
                ? ConstantOf(value.Unwrap())
                : null;
        return operation is IMemberReferenceOperation reference
            && _analysis.Masks.Of(reference.Member.OriginalDefinition, _cancel) is { } mask ? IntSet.Of(mask) : null;
    }

    public void OnCall(IOperation call, IReadOnlyList<Operand> arguments, GraphBuilder graph)
    {
        Probe(call, arguments, graph);
        RaisePossibleChanges(call, graph);
    }

    public Operand? TryLower(IOperation operation, ExpressionLowering lowering)
    {
        if (operation is IInvalidOperation { IsImplicit: true, Syntax.Parent: LockStatementSyntax })
            return LowerLockEntry(operation, lowering);
        if (ProbesCalls && (operation is IAwaitOperation || operation.HiddenCallee() is not null))
            Probe(operation, [], lowering.Graph);
        if (operation.Kind is OperationKind.DelegateCreation or OperationKind.LocalReference)
            RaisePossibleChanges(operation, lowering.Graph);
        if (!MayConcernPair(operation.Kind))
            return null;

        if (operation is IInvocationOperation { Arguments.IsEmpty: true, Instance: { } disposed } disposal
            && _disposers.Contains(disposal.TargetMethod.Name))
            return LowerDisposal(disposal, disposed, lowering);
        if (operation.IsImplicit)
            return null;
        if (_unthrowing.Contains((operation.Syntax, operation.Kind)))
        {
            Probe(operation, _arguments[operation.Syntax] = lowering.LowerOperands(operation), lowering.Graph);
            return Operand.Unknown;
        }

        if (_sites.Calls.TryGetValue(operation.Syntax, out AppliedCall? applied) && applied.Completion.Kind == operation.Kind)
            return LowerHelper(applied, operation, lowering);

        if (_sites.Queries.TryGetValue(operation.Syntax, out Query? query))
            return new HalfLowering(_sites.Body, lowering).Lower(query, operation);
        if (operation is ISimpleAssignmentOperation record && _records.Contains(operation.Syntax))
        {
            Term? local = lowering.Assignments.Write(record.Target, lowering.LowerValue(record.Value));
            lowering.Conditions.Assume(local, IntSet.NotNull, operation.Syntax);
            return Operand.NotNull;
        }

        if (_sites.SavedReads.Contains(operation.Syntax))
            return Operand.NotNull;
        return _byCompletion.Contains(operation.Syntax) && _byCompletion[operation.Syntax].First().Completion.Kind == operation.Kind
            ? LowerHalves(operation, lowering)
            : null;
    }

    /// <summary>The calls between a half and where it is waited for throw no more than it does.</summary>
    private void AddSteps(IOperation call, IOperation completion)
    {
        for (IOperation step = call; step != completion; step = step.Parent!)
        {
            if (step is IInvocationOperation or IPropertyReferenceOperation)
                _unthrowing.Add((step.Syntax, step.Kind));
        }
    }

    private void RaisePossibleChanges(IOperation operation, GraphBuilder graph)
    {
        foreach (MayChange change in _sites.PossibleChangesAt(operation.Syntax))
            graph.Raise(change, operation.Syntax);
    }

    private Operand LowerHelper(AppliedCall applied, IOperation completion, ExpressionLowering lowering)
    {
        Operand[] arguments = LowerUpTo(completion, lowering);
        if (applied.Completion != applied.Call.Operation)
            arguments = _arguments.TryGetValue(applied.Call.Operation.Syntax, out Operand[]? earlier) ? earlier : [];
        if (arguments.Length < applied.Call.Arguments.Length)
            arguments = [.. applied.Call.Arguments.Select(_ => Operand.Unknown)];
        RaisePossibleChanges(applied.Call.Operation, lowering.Graph);
        return new HelperLowering(applied, arguments, _sites.Body, lowering).Lower();
    }

    /// <summary>Lowers all that runs before a half takes effect, and gives the values of its arguments.</summary>
    private Operand[] LowerUpTo(IOperation completion, ExpressionLowering lowering)
    {
        switch (completion)
        {
            case IAwaitOperation awaited:
                lowering.Lower(awaited.Operation);
                lowering.Graph.Raise(FlowEvent.Suspended, completion.Syntax);
                return [];
            case ISimpleAssignmentOperation write:
                Overwrite(write.Target, lowering.Lower(write.Value), lowering.Graph);
                return [];
            case ICompoundAssignmentOperation change:
                lowering.Lower(change.Value);
                Overwrite(change.Target, Operand.Unknown, lowering.Graph);
                return [];
            case IIncrementOrDecrementOperation step:
                Overwrite(step.Target, Operand.Unknown, lowering.Graph);
                return [];
            default:
                Operand[] arguments = lowering.LowerOperands(completion);
                Probe(completion, arguments, lowering.Graph);
                return arguments;
        }
    }

    /// <summary>As a half, the write cannot throw. But what the path knew of the old value no longer holds.</summary>
    private static void Overwrite(IOperation target, Operand value, GraphBuilder graph) =>
        graph.Assign(graph.Terms.For(target), value, graph.Terms.Resolve(target).Variable());

    /// <summary>With nullable reference types on, Roslyn's graph has an invalid operation where <c>lock</c> enters a <c>Lock</c>.</summary>
    private Operand LowerLockEntry(IOperation entry, ExpressionLowering lowering)
    {
        foreach (IOperation locked in entry.Children)
            lowering.Lower(locked);
        Probe(entry, [], lowering.Graph);
        return Operand.Unknown;
    }

    private Operand LowerDisposal(IInvocationOperation call, IOperation disposed, ExpressionLowering lowering)
    {
        lowering.Graph.Raise(new Disposed(call), call.Syntax, lowering.LowerValue(disposed));
        Probe(call, [], lowering.Graph);
        RaisePossibleChanges(call, lowering.Graph);
        if (!IsHarmless(call))
            lowering.Graph.MayThrow(call);
        return Operand.Unknown;
    }

    private void Probe(IOperation call, IReadOnlyList<Operand> arguments, GraphBuilder graph)
    {
        if (ProbesCalls && !graph.IsInlined)
            RaiseProbe(call, arguments, graph);
    }

    private void RaiseProbe(IOperation call, IReadOnlyList<Operand> arguments, GraphBuilder graph)
    {
        IEnumerable<Operand> masks = call.Arguments()
            .Zip(arguments, (argument, value) => Allocations.IsMask(argument) ? value : null)
            .OfType<Operand>();
        if (_ownMask is not null)
            masks = masks.Append(new TermOperand(graph.Terms.For(_ownMask)));
        graph.Raise(new Probed(call), call.Syntax, [.. masks]);
    }

    private static bool MayConcernPair(OperationKind kind) => kind
        is OperationKind.Invocation or OperationKind.ObjectCreation or OperationKind.Await
        or OperationKind.PropertyReference or OperationKind.FieldReference
        or OperationKind.SimpleAssignment or OperationKind.CompoundAssignment
        or OperationKind.Increment or OperationKind.Decrement or OperationKind.Binary;

    private Operand LowerHalves(IOperation operation, ExpressionLowering lowering)
    {
        GraphBuilder graph = lowering.Graph;
        Operand[] arguments = LowerUpTo(operation, lowering);

        // "using var tx = journal.Begin()" can throw and take tokens, as any call can.
        if (_byCompletion[operation.Syntax].First().Pair.IsSilent)
        {
            foreach (Operand argument in arguments)
                lowering.Escape(argument, FlowEvent.Passed, operation.Syntax);
            RaisePossibleChanges(operation, graph);
            graph.MayThrow(operation);
        }

        return new HalfLowering(_sites.Body, lowering).Lower(_byCompletion[operation.Syntax], operation, arguments);
    }
}
