using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Masks;

namespace GfpScopes.Analyzers.Calls;

/// <summary>One step of a call chain: a function that a call runs, and what is open when it starts.</summary>
/// <param name="Target">The method or lambda.</param>
/// <param name="Situation">What the caller has open, with what any method in between adds.</param>
/// <param name="Waiting">Whether the caller waits for all of it.</param>
/// <param name="IsOnAnotherThread">Whether the caller only starts it.</param>
internal sealed record Hop(IMethodSymbol Target, Situation Situation, Waiting Waiting, bool IsOnAnotherThread = false)
{
    /// <summary>Whether none of it runs while the caller is still there.</summary>
    public bool IsLeftBehind => IsOnAnotherThread && Waiting != Waiting.Awaited;
}

/// <summary>Applies an event: the one place that says which functions a call runs, also through the delegates that it is handed.</summary>
internal sealed class Hops(Activities activities, CancellationToken cancel)
{
    /// <summary>How many methods may pass a delegate on before one invokes it.</summary>
    private const int MostForwards = 4;

    public IEnumerable<Hop> From(CallEvent call, Situation situation)
    {
        IEnumerable<Hop> direct = call.Targets.Select(target => new Hop(target, situation, call.Waiting));
        return direct.Concat(call.Delegates.Where(handed => handed.Function is not null).SelectMany(handed => Into(handed, call, situation)));
    }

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
                : call.Targets.SelectMany(runner => activities.Of(runner, situation.Arguments, cancel).Take(1)).SelectMany(each => each.Events);
            foreach (CallEvent next in inner)
            {
                Situation[] within = [.. next.Situations.Select(each => Within(situation, each))];
                if (next.Invoked == ordinal)
                    hops.AddRange(within.Select(each => new Hop(function.Function!, each, first.Waiting == Waiting.Awaited ? next.Waiting : first.Waiting)));
                foreach (Handed handed in next.Delegates.Where(each => each.Forwarded == ordinal).Take(1))
                    Array.ForEach(within, each => pending.Enqueue((next, each, handed.Ordinal, depth + 1)));
            }
        }

        return hops;
    }

    private static Situation Within(Situation outer, Situation inner) =>
        inner with { Cover = outer.Cover.And(inner.Cover), Held = outer.Held.AddRange(inner.Held), OwnMask = outer.OwnMask };

    private static Hop RunByLibrary(IMethodSymbol function, CallEvent call, Situation situation)
    {
        situation = situation with { Arguments = KnownArguments.None };
        if (call.Running == Running.AtOnce)
            return new(function, situation, Waiting.Stored);

        // Only a flow scope reaches another thread, and it is sure to last only if the work is awaited.
        bool isAwaited = call.Waiting == Waiting.Awaited;
        situation = situation with { Cover = situation.Cover.AfterAwait(isAwaited), Held = isAwaited ? situation.Held : ImmutableArray<Held>.Empty };
        return new(function, situation, call.Waiting, IsOnAnotherThread: true);
    }
}
