using System.Collections.Concurrent;
using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Models;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;
using GfpScopes.Analyzers.Throws;

namespace GfpScopes.Analyzers.Calls;

/// <summary>Works out what a body does while it runs, when that is first asked. It reads no other body's activity.</summary>
internal sealed class Activities(ScopeAnalysis analysis, ISummaries summaries)
{
    private readonly ConcurrentDictionary<(SyntaxNode, OperationKind, KnownArguments), Activity> _known = new();
    private readonly DelegateValues _delegates = new(analysis);
    private DeclaredRents? _declared;

    public ScopeAnalysis Analysis => analysis;

    public ISummaries Summaries => summaries;

    public DeclaredRents Declared => LazyInitializer.EnsureInitialized(ref _declared, () => new(this))!;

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

    private static int EndOfFirstAwait(Body body) => body.Operations.Select(operation => operation switch
    {
        IAwaitOperation => operation.Syntax.Span.End,
        IForEachLoopOperation { IsAsynchronous: true } loop => loop.Collection.Syntax.Span.End,
        _ => int.MaxValue,
    }).DefaultIfEmpty(int.MaxValue).Min();

    private static IEnumerable<Lent> LentBy(IOperation call, Member member) =>
        from given in call.Arguments().Select(each => (each.Parameter?.Ordinal, each.Value)).Append((Lent.Receiver, call.Instance()!))
        where given is { Ordinal: not null, Value.Type.TypeKind: not TypeKind.Delegate }
        select new Lent(given.Ordinal.GetValueOrDefault(), CriticalSections.Of(given.Value, call.Syntax, member) with { TakenAt = null });

    private static Situation SituationOf(Body body, CallFacts call, CallPath path, Held[] inFields)
    {
        var held = inFields.Concat(CriticalSections.At(body, call, path)).ToImmutableArray();
        return new(path.Cover, held, KnownArguments.Of(call.Operation, path.Masks))
        {
            Dropped = path.Dropped.Select(close => CriticalSections.Of(close, body.Member)).ToImmutableArray(),
            OwnMask = body.MaskParameters.Any() ? path.Masks[^1] : null,
        };
    }

    private Activity Read(Body body, KnownArguments arguments, CancellationToken cancel)
    {
        IReadOnlyList<CallFacts> calls = BodyWalk.CallsOf(body, new(analysis, summaries, cancel), arguments.For(body.Method));
        ILookup<SyntaxNode, IOperation> originals = body.Operations.Where(each => each.Callee() is not null).ToLookup(each => each.Syntax);
        IOperation AsWritten(IOperation call) =>
            originals[call.Syntax].FirstOrDefault(each => each.Callee().Is(call.Callee())) ?? call;
        int firstAwait = EndOfFirstAwait(body);
        bool opensScope = body.Halves.Exists(use => use.Half.Pair.IsReclaimScope);
        FieldTransactions transactions = new(body);
        IEnumerable<Situation> SituationsAt(CallFacts call, IOperation written) =>
            call.Paths.Select(path => SituationOf(body, call, path, transactions.IsEmpty ? [] : [.. transactions.At(written)]));
        ILookup<SyntaxNode, CallFacts> probes = calls.ToLookup(call => call.Operation.Syntax);
        IEnumerable<Situation> SituationsOf(IOperation operation) =>
            probes[operation.Syntax].SelectMany(call => SituationsAt(call, operation)).DefaultIfEmpty(Situation.Bare);
        StoredTasks tasks = new(body, new(analysis, cancel), SituationsOf);

        IEnumerable<CallEvent> made =
            from call in calls
            where call.Operation is not IAwaitOperation && !IsEndOfLockStatement(call.Operation)
            let written = AsWritten(call.Operation)
            let described = Describe(written, [.. SituationsAt(call, written)], body, cancel)
            select tasks.Settle(WithLocksLent(described, written, body), written);
        IEnumerable<CallEvent> events = made.Concat(new LazySequences(analysis, cancel).EnumerationsIn(body, SituationsOf))
            .Select(call => call.At.SourceSpan.Start >= firstAwait ? call with { IsPastFirstAwait = true } : call);
        return new(events.ToImmutableArray())
        {
            Given = CriticalSections.Given(body).ToImmutableArray(),
            IsAllocator = body.Method is { MethodKind: not MethodKind.Constructor } && !opensScope && IsAllocator(body)
                && !(body.MaskParameters.Any() && MaskLookups.OnlyLooksUp(body.Method, analysis.Sources, analysis.Library, cancel)),
            OpensScope = opensScope,
        };
    }

    private static bool IsMadeFromMask(IOperation value, Member member) =>
        !Allocations.IsGfp(value.Type)
        && (value.Variable() is { } variable ? member.SoleValueOf(variable) : value)
            .Descendants()
            .Any(part => Allocations.IsGfp(part.Type));

    private static bool PassesOwnMask(IOperation call, Body body) =>
        call.Arguments().Any(argument => Allocations.IsGfp(argument.Value.Type) && body.OrdinalOf(argument.Value) is not null);

    private static CallEvent WithLocksLent(CallEvent call, IOperation written, Body body) =>
        call.Delegates.IsEmpty || call.Targets.IsEmpty ? call : call with { Lent = LentBy(written, body.Member).ToImmutableArray() };

    private bool IsEndOfLockStatement(IOperation call) =>
        call.IsImplicit && analysis.Table.HalvesOf(call).Any(half => half.Role == Role.Close);

    private CallEvent Describe(IOperation call, Situation[] situations, Body body, CancellationToken cancel)
    {
        IOperation? invoked = StoredDelegates.RunBy(call);
        IMethodSymbol[] targets = [.. invoked is null ? TargetsOf(call, cancel) : _delegates.FunctionsIn(invoked, body, cancel)];
        bool isDeclared = IsDeclaredToRent(call, targets);
        string name = (call.Callee() ?? call.HiddenCallee())?.DisplayName() ?? "lock";

        TaskFate fate = new TaskFates(analysis, cancel).OfResult(call);
        bool IsEnumerated() => new LazySequences(analysis, cancel).EnumerationOf(call) is not null;

        // An iterator runs when it is enumerated, which may be after the lock is released.
        return new(call.Syntax.GetLocation(), name, situations.ToImmutableArray())
        {
            Targets = targets.Where(target => !analysis.Sources.IsIterator(target, cancel) || IsEnumerated()).ToImmutableArray(),
            Delegates = call.Arguments().SelectMany(argument => _delegates.HandedIn(argument, body, cancel)).ToImmutableArray(),
            Running = RunningOf(call, IsEnumerated),
            IsParallel = call.Callee()?.ContainingType.IsNamed("Tasks", "Parallel") == true,
            IsOnThis = invoked is null && call.Instance() is IInstanceReferenceOperation,
            PassesMaskTest = body.MaskParameters.Any() && call.Arguments().Any(argument => IsMadeFromMask(argument.Value, body.Member)),
            TestsMask = call is IInvocationOperation && call.Type.IsBoolean() && targets.Length > 0 && PassesOwnMask(call, body),
            GivesTasks = TaskFates.Carries(call.Type),
            Invoked = body.OrdinalOf(invoked) ?? -1,
            Waiting = fate.Waiting,
            Blocks = fate.Blocks && !LazySequences.MayBeLazy(call.Type),
            UsesFullMask = Allocations.UsesFullMask(call)
                || analysis.Facts.Pools.RentsThrough(call)
                || (Allocations.IsGivenRent(call) && RunningOf(call, IsEnumerated) == Running.AtOnce),
            IsDeclaredToRent = isDeclared,
            BehindMark = isDeclared ? targets.ToImmutableArray() : ImmutableArray<IMethodSymbol>.Empty,
            FindsNoShrinker = analysis.Facts.Pools.HasNoShrinker(call),
            TakesWrappedLock = analysis.Table.Uses(LibraryUse.Masks) && LockWrappers.IsTakenBy(call, body.Member, summaries),
            IsHalf = analysis.Table.HalvesOf(call).Count > 0,
        };
    }

    private IEnumerable<IMethodSymbol> TargetsOf(IOperation call, CancellationToken cancel)
    {
        IMethodSymbol[] all = [.. analysis.Dispatch.TargetsOf(call)];
        return all.Length > 1 && call is IInvocationOperation { TargetMethod: var callee }
            ? all.Where(target => analysis.Dispatch.CanRun(target, callee, call.Instance(), cancel))
            : all;
    }

    /// <summary>A mark on an interface speaks for each implementation, unless the call names one that is in source.</summary>
    private bool IsDeclaredToRent(IOperation call, IMethodSymbol[] targets)
    {
        if (!analysis.Table.Uses(LibraryUse.Masks) || (call.Callee() ?? call.HiddenCallee()) is not { } callee)
            return false;
        bool namesSource = callee is { IsAbstract: false, IsExtern: false } && analysis.Sources.Owns(callee);
        return (!namesSource && Allocations.MayReclaim(callee))
            || targets.Any(Allocations.HasOwnMayReclaim)
            || analysis.Facts.HasMarkedImplementation(callee, call.Instance()?.Unwrap().Type);
    }

    private Running RunningOf(IOperation call, Func<bool> isEnumerated) => analysis.Library.Of(call) switch
    {
        Behaviour.Starts => Running.OnAnotherThread,
        Behaviour.Collection when call is IInvocationOperation && (!Sequences.IsLazyQuery(call) || isEnumerated()) => Running.AtOnce,
        _ => Running.Unknown,
    };
}
