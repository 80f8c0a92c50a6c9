using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Masks;

namespace GfpScopes.Analyzers.Calls;

/// <summary>One step of a call chain: a function that a call runs, and what is open when it starts.</summary>
/// <param name="Target">The method or lambda.</param>
/// <param name="Situation">What the caller has open, with what any method in between adds.</param>
/// <param name="Waiting">What the caller does with its task, if it has one.</param>
/// <param name="IsOnAnotherThread">Whether the caller only starts it.</param>
internal sealed record Hop(IMethodSymbol Target, Situation Situation, Waiting Waiting, bool IsOnAnotherThread = false)
{
    /// <summary>Whether none of it runs while the caller is still there.</summary>
    public bool IsLeftBehind => IsOnAnotherThread && Waiting != Waiting.Awaited;

    /// <summary>Whether the caller is still there when the last of it runs.</summary>
    public bool IsWaitedFor => Waiting == Waiting.Awaited && !(Target.IsAsync && Target.ReturnsVoid);
}

/// <summary>Applies an event: the one place that says which functions a call runs, also through the delegates that it is handed.</summary>
internal sealed class Hops(Activities activities, CancellationToken cancel)
{
    /// <summary>How many methods may pass a delegate on before one invokes it.</summary>
    private const int MostForwards = 4;

    public IEnumerable<Hop> From(CallEvent call, Situation situation)
    {
        IEnumerable<Hop> direct = call.Targets.Select(target => new Hop(target, situation, call.Waiting));
        IEnumerable<Hop> deferred = call.Deferred
            .Select(target => new Hop(target, situation with { Arguments = KnownArguments.None }, call.Waiting));
        return direct.Concat(deferred).Concat(Handed(call, situation));
    }

    /// <summary>With those under the locks that a helper takes itself. It may wait for a lambda though nobody waits for it.</summary>
    public IEnumerable<Hop> UnderLocks(CallEvent call, Situation situation)
    {
        if (call.Waiting == Waiting.Awaited || call.Running != Running.Unknown)
            return From(call, situation);
        Situation alone = situation with { Held = ImmutableArray<Held>.Empty };
        return From(call, situation)
            .Concat(Handed(call with { Waiting = Waiting.Awaited }, alone).Where(hop => !hop.Situation.Held.IsEmpty));
    }

    private IEnumerable<Hop> Handed(CallEvent call, Situation situation) =>
        call.Delegates.Where(handed => handed.Function is not null).SelectMany(handed => Into(handed, call, situation));

    private List<Hop> Into(Handed function, CallEvent first, Situation start)
    {
        List<Hop> hops = [];
        Queue<(CallEvent Call, Situation Situation, int Ordinal, int Depth)> pending = new([(first, start, function.Ordinal, 0)]);
        while (pending.Count > 0)
        {
            (CallEvent call, Situation situation, int ordinal, int depth) = pending.Dequeue();
            if (call.Running != Running.Unknown)
                hops.Add(RunByLibrary(function.Function!, call, situation));

            IEnumerable<CallEvent> inner = depth == MostForwards
                ? []
                : call.Targets.SelectMany(runner => activities.Of(runner, situation.Arguments, cancel).Take(1))
                    .SelectMany(each => each.Events);
            bool UsesIt(CallEvent each) => each.Invoked == ordinal || each.Delegates.Any(handed => handed.Forwarded == ordinal);
            foreach (CallEvent written in inner.Where(UsesIt))
            {
                CallEvent next = written.When(isWaitedFor: call.Waiting == Waiting.Awaited) with
                {
                    Lent = written.Lent.Select(each => each with { Lock = AsLentBy(call, each.Lock) }).ToImmutableArray(),
                };
                foreach (Situation own in written.Situations)
                {
                    Situation within = Within(situation, call, written, own);
                    if (next.Invoked == ordinal)
                        hops.Add(new(function.Function!, within, next.Waiting));
                    foreach (Handed handed in next.Delegates.Where(each => each.Forwarded == ordinal).Take(1))
                        pending.Enqueue((next, within, handed.Ordinal, depth + 1));
                }
            }
        }

        return hops;
    }

    /// <summary>What is open where a helper runs its delegate or passes it on.</summary>
    private static Situation Within(Situation outer, CallEvent call, CallEvent step, Situation own)
    {
        // Past its first await, a helper has its caller's locks only if the caller waits for it.
        bool isWaitedFor = call.Waiting == Waiting.Awaited;
        Cover cover = step.IsPastFirstAwait ? outer.Cover.AfterAwait(isWaitedFor) : outer.Cover;
        IEnumerable<Held> held = step.IsPastFirstAwait && !isWaitedFor ? ImmutableArray<Held>.Empty : outer.Held;
        return own with
        {
            Cover = cover.And(own.Cover),
            Held = held.Concat(own.Held.Select(each => AsLentBy(call, each))).ToImmutableArray(),
            OwnMask = outer.OwnMask,
        };
    }

    /// <summary>A helper's lock by the caller's name, where the caller passes it, or calls the helper on a marked object.</summary>
    private static Held AsLentBy(CallEvent call, Held held)
    {
        bool IsFor(Lent lent) => held.Holder is IParameterSymbol parameter
            ? lent.Ordinal == parameter.Ordinal
            : lent.Ordinal == Lent.Receiver && held.Needs < lent.Lock.Needs && held.Holder is { IsStatic: false };
        return call.Lent.Where(IsFor).Select(lent => lent.Lock).FirstOrDefault() ?? held;
    }

    private static Hop RunByLibrary(IMethodSymbol function, CallEvent call, Situation situation)
    {
        situation = situation with { Arguments = KnownArguments.None };
        if (call.Running == Running.AtOnce && !call.IsParallel)
            return new(function, situation, call.GivesTasks ? call.Waiting : Waiting.Stored);

        // Only a flow scope reaches another thread, and it is sure to last only if the work is awaited.
        bool isAwaited = call.Waiting == Waiting.Awaited;
        situation = situation with
        {
            Cover = situation.Cover.AfterAwait(isAwaited),
            Held = isAwaited ? situation.Held : ImmutableArray<Held>.Empty,
        };
        return new(function, situation, call.Waiting, IsOnAnotherThread: true);
    }
}
