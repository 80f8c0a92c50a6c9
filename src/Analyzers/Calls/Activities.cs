using System.Collections.Concurrent;
using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Models;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;
using GfpScopes.Analyzers.Throws;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Calls;

/// <summary>Works out what a body does while it runs, when that is first asked. It reads no other body's activity.</summary>
internal sealed class Activities(ScopeAnalysis analysis, ISummaries summaries)
{
    private readonly ConcurrentDictionary<(SyntaxNode, OperationKind, KnownArguments), Activity> _known = new();
    private readonly ConcurrentDictionary<ISymbol, IMethodSymbol[]> _delegateTargets = new(SymbolEqualityComparer.Default);

    public ScopeAnalysis Analysis => analysis;

    /// <summary>One for the method's own body; for a constructor, one for each initializer too.</summary>
    public IEnumerable<Activity> Of(IMethodSymbol method, KnownArguments arguments, CancellationToken cancel) =>
        analysis.BodiesOf(method, cancel).Select(body => Of(body, arguments, cancel));

    public Activity Of(Body body, KnownArguments arguments, CancellationToken cancel) =>
        _known.GetOrAdd((body.Operation.Syntax, body.Operation.Kind, arguments), _ => Read(body, arguments, cancel));

    /// <summary>What one call runs, for a search that needs no more of the body than that.</summary>
    public CallEvent EventOf(IOperation call, Body body, CancellationToken cancel) => Describe(call, [], body, cancel);

    private static bool IsAllocator(Body body)
    {
        if (body.Operations.Exists(operation => operation.Callee() is { Name: "Apply", ContainingType.Name: "Memalloc" }))
            return true;
        bool isPredicate = body.Method is { IsStatic: true } method
            && method.ReturnType.IsBoolean()
            && !body.Operations.Exists(operation => operation.Callee() is { Name: not "HasFlag" } || operation is IArrayCreationOperation);
        return !isPredicate && !body.Operations.Exists(Allocations.TakesMask);
    }

    private static Waiting WaitingFor(IOperation call) => call.Syntax.Parent switch
    {
        _ when call.IsAwaited() => Waiting.Awaited,
        ReturnStatementSyntax => Waiting.Returned,
        AssignmentExpressionSyntax { Left: IdentifierNameSyntax { Identifier.Text: "_" } } or ExpressionStatementSyntax => Waiting.Dropped,
        AssignmentExpressionSyntax or EqualsValueClauseSyntax => Waiting.Stored,
        _ => call.Consumer() is IExpressionStatementOperation ? Waiting.Dropped : Waiting.Awaited,
    };

    private static Situation SituationOf(Body body, CallFacts call, CallPath path, Held[] inFields) =>
        new(path.Cover, inFields.Concat(CriticalSections.At(body, call, path)).ToImmutableArray(), KnownArguments.Of(call.Operation, path.Masks))
        {
            HasDroppedLock = path.Dropped.Any(close => CriticalSections.Of(close, body.Member).Needs != Restriction.None),
            OwnMask = body.MaskParameters.Any() ? path.Masks[^1] : null,
        };

    private Activity Read(Body body, KnownArguments arguments, CancellationToken cancel)
    {
        IReadOnlyList<CallFacts> calls = BodyWalk.CallsOf(body, new(analysis, summaries, cancel), arguments.For(body.Method));
        ILookup<SyntaxNode, IOperation> originals = body.Operations.Where(each => each.Callee() is not null).ToLookup(each => each.Syntax);
        int firstAwait = body.Operations.Find(operation => operation is IAwaitOperation)?.Syntax.Span.End ?? int.MaxValue;
        bool opensScope = body.Halves.Exists(use => use.Half.Pair.IsReclaimScope);
        FieldTransactions transactions = new(body);
        IEnumerable<Situation> SituationsAt(CallFacts call, IOperation written) =>
            call.Paths.Select(path => SituationOf(body, call, path, transactions.IsEmpty ? [] : [.. transactions.At(written)]));
        StoredTasks tasks = new(body, analysis.Library, wait =>
            calls.Where(call => call.Operation.Syntax == wait.Syntax).SelectMany(call => SituationsAt(call, wait)));

        IEnumerable<CallEvent> events =
            from call in calls
            where call.Operation is not IAwaitOperation && !IsEndOfLockStatement(call.Operation)
            let written = originals[call.Operation.Syntax].FirstOrDefault(each => each.Callee().Is(call.Operation.Callee())) ?? call.Operation
            select tasks.Settle(Describe(written, [.. SituationsAt(call, written)], body, cancel), written) with
            {
                IsPastFirstAwait = written.Syntax.SpanStart >= firstAwait,
            };
        return new(events.ToImmutableArray())
        {
            Given = CriticalSections.Given(body).ToImmutableArray(),
            IsAllocator = body.Method is { MethodKind: not MethodKind.Constructor } && !opensScope && IsAllocator(body)
                && !(body.MaskParameters.Any() && MaskLookups.OnlyLooksUp(body.Method, analysis.Sources, analysis.Library, cancel)),
            OpensScope = opensScope,
        };
    }

    private bool IsEndOfLockStatement(IOperation call) =>
        call.IsImplicit && analysis.Table.HalvesOf(call).Any(half => half.Role == Role.Close);

    private CallEvent Describe(IOperation call, Situation[] situations, Body body, CancellationToken cancel)
    {
        IOperation? invoked = Delegates.IsInvocation(call) ? call.Instance() : null;
        IEnumerable<IMethodSymbol> targets = invoked is null ? analysis.Dispatch.TargetsOf(call) : FunctionsIn(invoked, body, cancel);
        string name = (call.Callee() ?? call.HiddenCallee())?.DisplayName() ?? "lock";

        // An iterator runs when it is enumerated, which may be after the lock is released.
        return new(call.Syntax.GetLocation(), name, situations.ToImmutableArray())
        {
            Targets = targets.Where(target => !analysis.Sources.IsIterator(target, cancel) || IsEnumeratedAtOnce(call)).ToImmutableArray(),
            Delegates = call.Arguments().SelectMany(argument => HandedIn(argument, body, cancel)).ToImmutableArray(),
            Running = RunningOf(call),
            Invoked = body.OrdinalOf(invoked) ?? -1,
            Waiting = WaitingFor(call),
            UsesFullMask = (Allocations.UsesFullMask(call) && !IsBetterToldBySource(call)) || analysis.Facts.Pools.RentsThrough(call),
            FindsNoShrinker = analysis.Facts.Pools.HasNoShrinker(call),
            TakesWrappedLock = analysis.Table.Uses(LibraryUse.Masks) && LockWrappers.IsTakenBy(call, body.Member, summaries),
            IsHalf = analysis.Table.HalvesOf(call).Count > 0,
        };
    }

    /// <summary>A <c>[MayReclaim]</c> speaks for every call and every implementation. The source can tell them apart.</summary>
    private bool IsBetterToldBySource(IOperation call)
    {
        if (call.Callee() is not { IsAbstract: false, IsExtern: false } callee || !analysis.Sources.Owns(callee) || Allocations.IgnoresMask(callee))
            return false;
        bool hasSwitch = call.Arguments().Any(argument => argument.Value.ConstantValue.Value is bool);
        bool isLeftRunning = callee.IsAsync && WaitingFor(call) != Waiting.Awaited;
        return Allocations.MayReclaim(callee) && (hasSwitch || isLeftRunning || !Allocations.HasOwnMayReclaim(callee));
    }

    private IEnumerable<Handed> HandedIn(IArgumentOperation argument, Body body, CancellationToken cancel)
    {
        // To a List<Action>, a lambda is only an item.
        if (argument.Parameter is not { OriginalDefinition.Type.TypeKind: TypeKind.Delegate, Ordinal: int ordinal })
            return [];
        return body.OrdinalOf(argument.Value) is { } own
            ? [new(ordinal, null, own)]
            : FunctionsIn(argument.Value, body, cancel).Select(function => new Handed(ordinal, function));
    }

    private IMethodSymbol[] FunctionsIn(IOperation value, Body body, CancellationToken cancel)
    {
        IOperation named = (value.Unwrap() as IConditionalAccessInstanceOperation)?.Accessed() ?? value;
        if (named.Variable() is ILocalSymbol local)
            named = body.Member.SoleValueOf(local) ?? named;
        if (Delegates.FunctionOf(named) is { } function)
            return analysis.Sources.Owns(function) ? [function] : [];
        return named.Unwrap() is IMemberReferenceOperation { Member: var member } && analysis.Sources.Owns(member)
            ? _delegateTargets.GetOrAdd(member.OriginalDefinition, each => [.. Delegates.TargetsOf(each, analysis.Sources, cancel)])
            : [];
    }

    private Running RunningOf(IOperation call) => analysis.Library.Of(call) switch
    {
        Behaviour.Starts => Running.OnAnotherThread,
        Behaviour.Collection when call is IInvocationOperation && (!Sequences.IsLazyQuery(call) || IsEnumeratedAtOnce(call)) => Running.AtOnce,
        _ => Running.Unknown,
    };

    private bool IsEnumeratedAtOnce(IOperation sequence)
    {
        while (sequence.Consumer() is IArgumentOperation { Parent: { } next } && analysis.Library.Of(next) == Behaviour.Collection)
        {
            if (!Sequences.IsLazyQuery(next))
                return true;
            sequence = next;
        }

        return sequence.Syntax.Parent is CommonForEachStatementSyntax || sequence.Consumer()?.IsSpread() == true;
    }
}
