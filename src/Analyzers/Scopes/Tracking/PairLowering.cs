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

    public PairLowering(BodySites sites, ScopeAnalysis analysis, CancellationToken cancel)
    {
        (_sites, _analysis, _cancel) = (sites, analysis, cancel);
        _byCompletion = sites.Sites.ToLookup(site => site.Completion.Syntax);
        foreach (Site site in sites.Sites)
        {
            for (IOperation step = site.Operation; step != site.Completion; step = step.Parent!)
            {
                if (step is IInvocationOperation)
                    _unthrowing.Add((step.Syntax, step.Kind));
            }

            // Looking up the lock is part of taking or releasing it, and throws no more than they do.
            foreach (IOperation part in site.Named.SelectMany(name => name.DescendantsAndSelf()).Where(part => part is IInvocationOperation or IPropertyReferenceOperation))
                _unthrowing.Add((part.Syntax, part.Kind));
        }

        _disposers = [.. sites.Sites.Where(site => site.IsOpen && site.Is(SiteTraits.HasToken)).Select(site => site.Pair).Distinct()
            .SelectMany(pair => pair.Definitions).Where(line => (line.Options & PairOptions.Scope) != 0).Select(line => line.Close.Member)];
        if (sites.Sites.Exists(site => site.Is(SiteTraits.ScopeObject)))
            _disposers.UnionWith(["Dispose", "DisposeAsync"]);
        _records = [.. Conditions.Records(sites)];
        _ownMask = sites.Body.MaskParameters.FirstOrDefault();
    }

    /// <summary>Whether to read the source of callees. Without it, any call may throw and may return.</summary>
    public bool IsThorough { get; init; }

    /// <summary>Whether to note what is open at each call.</summary>
    public bool ProbesCalls { get; init; }

    public bool IsHarmless(IOperation call) => _analysis.Risks.IsHarmless(call);

    public Ending EndingOf(IMethodSymbol callee) => IsThorough
        ? _analysis.Endings.Of(callee, _cancel)
        : _analysis.Endings.EndsProcess(callee) ? Ending.EndsProcess : Ending.Returns;

    public bool Inlines(IMethodSymbol localFunction) =>
        localFunction.MethodKind == MethodKind.LocalFunction && _sites.Bodies.Exists(body => body != _sites.Body && body.Owner.Is(localFunction.OriginalDefinition));

    public bool IsWrittenElsewhere(ISymbol variable)
    {
        if (variable is not (ILocalSymbol or IParameterSymbol) || (_sites.Member.Bodies.Count == 1 && !_sites.Member.HasAliases))
            return false;
        if (!_writtenElsewhere.TryGetValue(variable, out bool written))
        {
            _writtenElsewhere[variable] = written = _sites.Member.UsesOf(variable).Any(Member.IsAliased)
                || _sites.Member.WritesTo(variable).Any(write => !_sites.IsFollowed(write) && !_sites.Member.BodyOf(write).Declares(variable));
        }

        return written;
    }

    public bool IsReserved(ITypeSymbol exception) => _sites.Resources.Any(resource => resource.Pair.Definitions.Exists(line => line.AcquiredOn == exception.Name));

    public IntSet? FlagsDomain(ITypeSymbol? type) => Allocations.IsGfp(type) ? MaskBits.Domain : null;

    public IntSet? ConstantOf(IOperation operation)
    {
        if (!Allocations.IsGfp(operation.Type))
            return null;
        RuntimeHelpers.EnsureSufficientExecutionStack();

        // A lambda knows a local of the method around it only if that is never changed.
        if (operation is ILocalReferenceOperation { Local: { } local } && !_sites.Bodies.Exists(body => body.Declares(local)) && _sites.Member.SoleValueOf(local) is { } value)
            return value.Number() is { } number ? IntSet.Of(number & MaskBits.Domain.Max) : value.Unwrap() is IMemberReferenceOperation ? ConstantOf(value.Unwrap()) : null;
        return operation is IMemberReferenceOperation reference && _analysis.Masks.Of(reference.Member.OriginalDefinition, _cancel) is { } mask ? IntSet.Of(mask) : null;
    }

    public void OnCall(IOperation call, IReadOnlyList<Operand> arguments, GraphBuilder graph)
    {
        Probe(call, arguments, graph);
        if (IsThorough && _sites.Sites.Count > 0 && !(call.Callee() is { } callee && Inlines(callee)))
            graph.Raise(new Called(call), call.Syntax);
    }

    public Operand? TryLower(IOperation operation, ExpressionLowering lowering)
    {
        if (operation is IInvalidOperation { IsImplicit: true, Syntax.Parent: LockStatementSyntax })
            return LowerLockEntry(operation, lowering);
        if (ProbesCalls && operation.HiddenCallee() is not null)
            Probe(operation, [], lowering.Graph);
        if (operation.Kind is not (OperationKind.Invocation or OperationKind.PropertyReference or OperationKind.Await or OperationKind.ObjectCreation
            or OperationKind.SimpleAssignment or OperationKind.Binary or OperationKind.MethodReference))
        {
            return null;
        }

        if (operation is IInvocationOperation { Arguments.IsEmpty: true, Instance: { } disposed } disposal && _disposers.Contains(disposal.TargetMethod.Name))
            return LowerDisposal(disposal, disposed, lowering);
        if (operation is IMethodReferenceOperation && IsThorough)
            lowering.Graph.Raise(new Called(operation), operation.Syntax);
        if (operation.IsImplicit)
            return null;
        if (_unthrowing.Contains((operation.Syntax, operation.Kind)))
        {
            Probe(operation, lowering.LowerOperands(operation), lowering.Graph);
            return Operand.Unknown;
        }

        if (_sites.Queries.TryGetValue(operation.Syntax, out Query? query))
            return LowerQuery(query, operation, lowering);
        if (operation is ISimpleAssignmentOperation record && _records.Contains(operation.Syntax))
        {
            Term? local = lowering.Assignments.Write(record.Target, lowering.LowerValue(record.Value));
            lowering.Conditions.Assume(local, IntSet.NotNull, operation.Syntax);
            return Operand.NotNull;
        }

        if (_sites.SavedReads.Contains(operation.Syntax))
            return Operand.NotNull;
        return _byCompletion.Contains(operation.Syntax) && _byCompletion[operation.Syntax].First().Completion.Kind == operation.Kind ? LowerHalves(operation, lowering) : null;
    }

    private static TermOperand LowerQuery(Query query, IOperation operation, ExpressionLowering lowering)
    {
        GraphBuilder graph = lowering.Graph;
        Term answer = graph.Terms.Temporary(operation.Type);
        Node end = GraphBuilder.Label(), otherwise = graph.Fork();
        Answer(true);
        graph.Cursor = otherwise;
        Answer(false);
        graph.Cursor = end;
        return new(answer);

        void Answer(bool isOpen)
        {
            // What the body neither opens nor closes gives the same answer each time.
            if (query.Resource.Opens.Count + query.Resource.Closes.Count == 0)
                lowering.Conditions.Assume(graph.Terms.ForRelation("open", operation), isOpen ? IntSet.True : IntSet.False, operation.Syntax);
            graph.Raise(new Answered(query.Resource, isOpen), operation.Syntax);
            graph.Assign(answer, new ConstantOperand(new(isOpen == query.IsTrueWhenOpen ? IntSet.Positive : IntSet.False)));
            graph.GoTo(end);
        }
    }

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
        if (!IsHarmless(call))
            lowering.Graph.MayThrow(call);
        return Operand.Unknown;
    }

    private void Probe(IOperation call, IReadOnlyList<Operand> arguments, GraphBuilder graph)
    {
        if (!ProbesCalls || graph.IsInlined)
            return;
        IEnumerable<Operand> masks = call.Arguments().Zip(arguments, (argument, value) => Allocations.IsMask(argument) ? value : null).OfType<Operand>();
        graph.Raise(new Probed(call), call.Syntax, [.. _ownMask is null ? masks : masks.Append(new TermOperand(graph.Terms.For(_ownMask)))]);
    }

    private Operand LowerHalves(IOperation operation, ExpressionLowering lowering)
    {
        GraphBuilder graph = lowering.Graph;
        Operand[] arguments = [];
        Site first = _byCompletion[operation.Syntax].First();
        if (operation is IAwaitOperation awaited)
        {
            lowering.Lower(awaited.Operation);
            graph.Raise(FlowEvent.Suspended, operation.Syntax);
        }
        else if (operation is ISimpleAssignmentOperation write)
        {
            lowering.Lower(write.Value);
        }
        else
        {
            arguments = lowering.LowerOperands(operation);
            Probe(operation, arguments, graph);
        }

        // What starts a silent pair is ordinary code.
        if (first.Pair.IsSilent)
        {
            foreach (Operand argument in arguments)
                lowering.Release(argument, FlowEvent.Passed, operation.Syntax);
            if (IsThorough && operation is not IAwaitOperation)
                graph.Raise(new Called(operation), operation.Syntax);
            graph.MayThrow(operation);
        }

        Operand result = Operand.Unknown;
        foreach (Site site in _byCompletion[operation.Syntax])
        {
            // The graph has its own copy of each operation; an awaited half's arguments are read from the original.
            int index = site.Argument is null ? -1 : site.Operation.Arguments().IndexOf(site.Argument);
            IOperation? argument = index < 0 ? null : site.Completion == site.Operation ? operation.Arguments()[index].Value : site.Argument!.Value;
            if (site.IsOpen)
                result = LowerOpen(site, argument, lowering);
            else if (!site.Is(SiteTraits.HasToken))
                graph.Raise(site, site.Syntax);
            else
                graph.Raise(site, site.Syntax, site.Completion == site.Operation && index >= 0 ? arguments[index] : TermOf(site.WrappedField ?? argument!, graph));
        }

        return result;
    }

    private static Operand TermOf(IOperation variable, GraphBuilder graph) => graph.Terms.For(variable) is { } term ? new TermOperand(term) : Operand.Unknown;

    private static TermOperand LowerOpen(Site site, IOperation? argument, ExpressionLowering lowering)
    {
        GraphBuilder graph = lowering.Graph;
        Term result = graph.Terms.Temporary();
        Node end = GraphBuilder.Label();
        bool givesFlag = argument?.Type.IsBoolean() == true;
        if (site.Is(SiteTraits.CanThrow))
            graph.MayThrow(site.Syntax, Risk.Likelier);
        if (site.Is(SiteTraits.CanFail))
        {
            Node succeeded = graph.Fork();
            Report(Operand.Literal(IntSet.False));
            graph.GoTo(end);
            graph.Cursor = succeeded;
        }

        graph.Raise(site, site.Syntax);

        // The open went through its receiver, so a later null test of that cannot skip the close.
        if (!site.Pair.IsSilent && site.Operation.Instance() is { Type.IsReferenceType: true } receiver && receiver.Variable() is not null)
            lowering.Conditions.Assume(graph.Terms.For(receiver), IntSet.NotNull, site.Syntax);
        if (site.Pair.Definitions.Find(line => line.AcquiredOn is not null) is { } acquiring && graph.CatchNamed(acquiring.AcquiredOn!) is { } exception)
        {
            Node returned = graph.Fork();
            graph.Throw(site.Syntax, new(ExitKind.Exception, exception, IsExact: true));
            graph.Cursor = returned;
        }

        if (site.Is(SiteTraits.HasToken))
        {
            graph.Assign(result, new ConstantOperand(new(site.Pair.Has(PairOptions.Strict) ? IntSet.Positive : IntSet.NotNull, Origin.Token, site)));
            if ((site.WrappedField ?? (givesFlag ? null : argument)) is { } target)
                lowering.Assignments.Write(target, new TermOperand(result));
        }

        if (!site.Is(SiteTraits.HasToken) || site.WrappedField is not null || argument is not null)
            Report(site.Is(SiteTraits.CanFail | SiteTraits.AlwaysSucceeds) ? Operand.Literal(IntSet.True) : Operand.Unknown);
        graph.GoTo(end);
        graph.Cursor = end;
        return new(result);

        void Report(Operand success)
        {
            graph.Assign(result, success);
            if (givesFlag)
                lowering.Assignments.Write(argument!, success);
        }
    }
}
