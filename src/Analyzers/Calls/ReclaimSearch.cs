using System.Collections.Concurrent;
using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Calls;

/// <summary>Finds the shortest chain of calls to an allocation that can enter reclaim, by reading the activities of the callees.</summary>
/// <param name="activities">What each body does.</param>
/// <param name="needed">The scope that would keep the allocation out of trouble.</param>
internal sealed class ReclaimSearch(Activities activities, Restriction needed)
{
    // Only dead ends are shared: leaving those out of a later search cannot change the chain that it finds.
    private readonly ConcurrentDictionary<Question, bool> _deadEnds = new();

    /// <summary>Whether a function that is given no mask is worth binding.</summary>
    public Func<IMethodSymbol, bool> MayAllocate { get; init; } = _ => true;

    /// <summary>The chain that a function is already known to have.</summary>
    public Func<IMethodSymbol, Chain?> Known { get; init; } = _ => null;

    /// <summary>Whether to pass over the calls that are made in a situation.</summary>
    public Func<Situation, bool> Skips { get; init; } = _ => false;

    /// <summary>Whether a <c>[MayReclaim]</c> ends the search even where the source behind it could tell more.</summary>
    public bool TrustsMarks { get; init; }

    /// <summary>Whether the call is itself an allocation that needs the scope.</summary>
    public bool Allocates(CallEvent call, Situation situation, CancellationToken cancel) =>
        situation.Cover.Maybe < needed
        && !call.FindsNoShrinker
        && (call.UsesFullMask
            || (call.Targets.IsEmpty && Breaks(situation.Arguments))
            || (call.IsDeclaredToRent && (TrustsMarks || !activities.Declared.IsShownBySource(call, cancel))));

    /// <summary>The chain from a call under a lock, or null if no allocation can be reached without the scope.</summary>
    public Chain? From(CallEvent call, Hop hop, CancellationToken cancel) =>
        QuestionFor(hop, isInThreadScope: false) is { } start ? Search(start, new(hop.Target.DisplayName(), call.At, null), cancel) : null;

    /// <summary>The chain from the start of a function.</summary>
    public Chain? From(IMethodSymbol function, KnownArguments arguments, CancellationToken cancel) =>
        Search(new(function, arguments), null, cancel);

    private Chain? Search(Question start, Chain? first, CancellationToken cancel)
    {
        Hops hops = new(activities, cancel);

        // Each way is kept backwards, so that it shares its start with the others.
        Dictionary<Question, Chain?> ways = new() { [start] = first };
        for (Queue<Question> pending = new([start]); pending.Count > 0;)
        {
            cancel.ThrowIfCancellationRequested();
            Question question = pending.Dequeue();
            Chain? way = ways[question];
            Activity[] bodies = [.. activities.Of(question.Method, question.Arguments, cancel)];
            if (way is not null && IsAllocator(question, bodies))
                return way.Reversed();

            foreach ((CallEvent call, Situation situation) in Steps(bodies, question))
            {
                bool isInThreadScope = question.IsInThreadScope && !call.IsPastFirstAwait;
                if (!isInThreadScope && Allocates(call, situation, cancel))
                    return new Chain(call.Name, call.At, way).Reversed();
                foreach (Hop hop in hops.From(call, situation).Where(each => !Skips(each.Situation)))
                {
                    if (QuestionFor(hop, isInThreadScope) is not { } next || ways.ContainsKey(next))
                        continue;
                    string name = hop.Target.DisplayName();
                    if (way is null && next == new Question(hop.Target, KnownArguments.None) && Known(hop.Target) is { } rest)
                        return new(name, call.At, rest);
                    ways[next] = new(name, call.At, way);
                    pending.Enqueue(next);
                }
            }
        }

        foreach (Question question in ways.Keys.Where(each => ways[each] is not null))
            _deadEnds[question] = true;
        return null;
    }

    private bool Breaks(KnownArguments arguments) => arguments.Masks.Any(mask => MaskBits.Breaks(mask, needed));

    private bool IsAllocator(Question question, Activity[] bodies)
    {
        bool hasNoCode = bodies.Length == 0 && question.Method.MethodKind != MethodKind.Constructor;
        return !question.IsInThreadScope && Breaks(question.Arguments) && (hasNoCode || bodies is [{ IsAllocator: true }, ..]);
    }

    private IEnumerable<(CallEvent, Situation)> Steps(Activity[] bodies, Question question) =>
        from call in bodies.SelectMany(body => body.Events)
        where question.IsWaitedFor || !call.IsPastFirstAwait
        from situation in call.Situations
        where !situation.HasDroppedLock && !Skips(situation)
        select (call.When(question.IsWaitedFor), situation);

    private Question? QuestionFor(Hop hop, bool isInThreadScope)
    {
        Cover cover = hop.Situation.Cover;
        bool isCoveredForGood = cover.Flow >= needed || (cover.Maybe >= needed && cover.Sure < needed);
        bool isCoveredAtFirst = cover.Sure >= needed || (isInThreadScope && !hop.IsOnAnotherThread);
        if (hop.IsLeftBehind || isCoveredForGood)
            return null;
        if (!hop.Situation.Arguments.Masks.Any() && !MayAllocate(hop.Target))
            return null;

        Question question = new(hop.Target, hop.Situation.Arguments, hop.IsWaitedFor, isCoveredAtFirst);
        return _deadEnds.ContainsKey(question) ? null : question;
    }

    /// <summary>Can this method, given these arguments, allocate without the scope?</summary>
    /// <param name="Method">The method or lambda.</param>
    /// <param name="Arguments">What it is passed.</param>
    /// <param name="IsWaitedFor">If not, only what it does before its first await is under the lock.</param>
    /// <param name="IsInThreadScope">If so, only what it does after that await, or on another thread, lacks the scope.</param>
    private sealed record Question(IMethodSymbol Method, KnownArguments Arguments, bool IsWaitedFor = true, bool IsInThreadScope = false);
}
