using System.Collections.Concurrent;
using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Calls;

/// <summary>Finds the shortest chain of calls to an allocation that can enter reclaim, by reading the activities of the callees.</summary>
internal sealed class ReclaimSearch(Activities activities)
{
    private const int NamesShown = 8;

    // Only dead ends are shared: leaving those out of a later search cannot change the chain that it finds.
    private readonly ConcurrentDictionary<Question, bool> _deadEnds = new();

    /// <summary>Whether the call is itself an allocation that needs the scope.</summary>
    public static bool Allocates(CallEvent call, Situation situation, Restriction needed) =>
        situation.Cover.Maybe < needed && (call.UsesFullMask || (call.Targets.IsEmpty && Breaks(situation.Arguments, needed)));

    /// <summary>"LoadRun > NewFrame > Rent", or null if no such allocation can be reached without the scope.</summary>
    public string? From(Hop first, Restriction needed, CancellationToken cancel)
    {
        // A task that is returned from under the lock goes on without it. One that a callee returns may be awaited under it.
        if (QuestionFor(first with { Waiting = first.Waiting == Waiting.Returned ? Waiting.Stored : first.Waiting }, needed) is not { } start)
            return null;
        Hops hops = new(activities, cancel);
        Dictionary<Question, Question?> callers = new() { [start] = null };
        for (Queue<Question> pending = new([start]); pending.Count > 0;)
        {
            cancel.ThrowIfCancellationRequested();
            Question question = pending.Dequeue();
            Activity[] bodies = [.. activities.Of(question.Method, question.Arguments, cancel)];
            bool hasNoCode = bodies.Length == 0 && question.Method.MethodKind != MethodKind.Constructor;
            if (Breaks(question.Arguments, needed) && (hasNoCode || bodies is [{ IsAllocator: true }, ..]))
                return Describe(question, callers, last: null);

            foreach ((CallEvent call, Situation situation) in Steps(bodies, question))
            {
                if (Allocates(call, situation, needed))
                    return Describe(question, callers, call.Name);
                foreach (Hop hop in hops.From(call, situation))
                {
                    if (QuestionFor(hop, needed) is not { } next || callers.ContainsKey(next))
                        continue;
                    callers[next] = question;
                    pending.Enqueue(next);
                }
            }
        }

        foreach (Question question in callers.Keys)
            _deadEnds[question] = true;
        return null;
    }

    private static bool Breaks(KnownArguments arguments, Restriction needed) => arguments.Masks.Any(mask => MaskBits.Breaks(mask, needed));

    private static IEnumerable<(CallEvent, Situation)> Steps(Activity[] bodies, Question question) =>
        from call in bodies.SelectMany(body => body.Events)
        where !(question.StopsAtAwait && call.IsPastFirstAwait)
        from situation in call.Situations
        where !situation.HasDroppedLock
        select (call, situation);

    private static string Describe(Question found, Dictionary<Question, Question?> callers, string? last)
    {
        List<string> names = last is null ? [] : [last];
        for (Question? each = found; each is not null; each = callers[each])
            names.Add(each.Method.DisplayName());
        names.Reverse();
        return string.Join(" > ", names.Count <= NamesShown ? names : [.. names.Take(NamesShown - 1), "…", names[^1]]);
    }

    private Question? QuestionFor(Hop hop, Restriction needed)
    {
        bool stopsAtAwait = hop.Target.IsAsync && hop.Waiting is Waiting.Stored or Waiting.Dropped;
        Question question = new(hop.Target, needed, hop.Situation.Arguments, stopsAtAwait);
        return hop.IsLeftBehind || hop.Situation.Cover.Maybe >= needed || _deadEnds.ContainsKey(question) ? null : question;
    }

    /// <summary>Can this method, given these arguments, allocate without this scope? If nobody waits for it, only up to its first await.</summary>
    private sealed record Question(IMethodSymbol Method, Restriction Needed, KnownArguments Arguments, bool StopsAtAwait);
}
