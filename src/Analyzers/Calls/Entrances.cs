using System.Runtime.CompilerServices;
using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Calls;

/// <summary>One state in which a body can be entered.</summary>
/// <param name="Cover">The scopes that its callers have open.</param>
/// <param name="Held">A lock or transaction that a caller holds, one that reclaim takes if there is any.</param>
/// <param name="Arguments">What it is passed.</param>
/// <param name="MayBeSafe">Whether it may run where no allocation can recurse: in a shrinker, or in another method's scope.</param>
internal sealed record Entrance(Cover Cover, Held? Held, KnownArguments Arguments, bool MayBeSafe = false)
{
    /// <summary>Whether it starts in code that is out of sight, which may hold anything.</summary>
    public bool IsFromOutside { get; init; }

    /// <summary>The scopes that it starts in. An async method loses some of them at its first await.</summary>
    public Cover CoverAtFirst { get; init; } = Cover;

    public Cover CoverAt(CallEvent call) => call.IsPastFirstAwait ? Cover : Cover.And(CoverAtFirst);

    public static Entrance Bare { get; } = new(default, null, KnownArguments.None);

    public static Entrance Unknown { get; } = Bare with { Cover = new(Restriction.None, Restriction.NoIo, Restriction.None) };
}

/// <summary>
/// Tells what the callers of a private or internal member, a local function or a lambda hold, by reading their
/// activities.
/// </summary>
internal sealed class Entrances(Activities activities, CancellationToken cancel)
{
    private const int MostCallersUp = 64;
    private const int MostCallers = 512;

    private readonly Dictionary<SyntaxNode, Entrance[]> _known = [];
    private readonly Hops _hops = new(activities, cancel);

    private ScopeAnalysis Analysis => activities.Analysis;

    public Entrance[] Of(Body body) => Of(body, 0) is { Length: > 0 } entrances ? entrances : [Entrance.Bare];

    /// <summary>Whether every call to it is in this assembly, or in one that it names as a friend.</summary>
    private bool HasKnownCallers(IMethodSymbol method)
    {
        if (method.MethodKind is MethodKind.LocalFunction or MethodKind.AnonymousFunction)
            return true;
        bool isCalledByName = method.MethodKind is MethodKind.Ordinary or MethodKind.Constructor
            or MethodKind.ExplicitInterfaceImplementation
            || method.AssociatedSymbol is IPropertySymbol { IsIndexer: false };
        return isCalledByName
            && method.AndDeclarationsAbove().All(declared => Analysis.Sources.Owns(declared) && !declared.IsVisibleOutside());
    }

    /// <summary>A friend's calls are out of sight, and so are some of those that need no name.</summary>
    private bool MayHaveOtherCallers(IMethodSymbol method)
    {
        if (method.MethodKind is MethodKind.LocalFunction or MethodKind.AnonymousFunction)
            return false;
        bool hasFriends = Analysis.Sources.Compilation.Assembly.Attribute("CompilerServices", "InternalsVisibleToAttribute") is not null;
        return method.MethodKind == MethodKind.Constructor || (hasFriends && !method.IsCalledOnlyInItsType());
    }

    private static Entrance FromOutside(Body body) =>
        Entrance.Bare with { Arguments = KnownArguments.DefaultsOf(body.MaskParameters), IsFromOutside = true };

    private static Entrance Enter(Entrance outer, CallEvent call, Hop hop, Activity caller, bool isInShrinker, Body callee)
    {
        IEnumerable<Held?> candidates = hop.IsLeftBehind ? [] : [.. hop.Situation.Held, .. caller.Given, outer.Held];
        Held? held = candidates.OfType<Held>().OrderBy(each => each.Needs == Restriction.None).FirstOrDefault();

        // The rest of an async method runs in no thread scope, and in a flow scope only if the caller waits for it.
        Cover cover = outer.Cover.And(hop.Situation.Cover);
        if (callee.IsAsync || hop.IsOnAnotherThread)
            cover = cover.AfterAwait(hop.IsWaitedFor);
        KnownArguments arguments = callee.MaskParameters.Any() ? hop.Situation.Arguments : KnownArguments.None;
        return new(cover, held, arguments, outer.MayBeSafe || isInShrinker)
        {
            IsFromOutside = outer.IsFromOutside,
            CoverAtFirst = hop.IsOnAnotherThread ? cover : outer.CoverAt(call).And(hop.Situation.Cover),
        };
    }

    private Entrance[] Of(Body body, int depth)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();

        // An iterator runs when it is enumerated, and a shrinker when the pool calls it.
        if (body.Method is not { } method || !HasKnownCallers(method) || body.IsIterator || Analysis.Facts.Pools.IsShrinker(method))
            return [FromOutside(body)];
        if (_known.TryGetValue(body.Operation.Syntax, out Entrance[]? entrances))
            return entrances;
        if (depth == MostCallersUp || _known.Count >= MostCallers)
            return [Entrance.Unknown];

        // A recursive call adds no way in.
        _known[body.Operation.Syntax] = [];
        IOperation[] uses = [.. UsesOf(body)];
        List<Entrance> found = [.. uses.SelectMany(use => Through(use, body, depth))];
        if (uses.Length == 0 || MayHaveOtherCallers(method))
            found.Add(FromOutside(body) with { IsFromOutside = MayHaveOtherCallers(method) });
        return _known[body.Operation.Syntax] =
        [
            .. found.GroupBy(each => (each.Cover, each.CoverAtFirst, each.Held?.Needs, each.Arguments, each.MayBeSafe))
                .Select(alike => alike.First()),
        ];
    }

    private IEnumerable<IOperation> UsesOf(Body body) => body.Operation switch
    {
        IAnonymousFunctionOperation lambda => [lambda],
        ILocalFunctionOperation => body.Member.UsesOf(body.Owner),
        IConstructorBodyOperation => new Usages(Analysis.Sources, cancel).CallsOf(body.Method!),
        _ => body.Method!.AndDeclarationsAbove()
            .SelectMany(declared => Analysis.Sources.ReferencesAnywhere(declared.AssociatedSymbol ?? declared.Definition(), cancel)),
    };

    private List<Entrance> Through(IOperation use, Body callee, int depth)
    {
        if (use.Callee() is not null || use.Parent is not { } creation)
            return Through(use, use, callee, depth);

        // A delegate is run by the call that it is handed to, or where the field that keeps it is invoked.
        if (creation.Consumer() is IArgumentOperation { Parent: { } runner })
            return Through(use, runner, callee, depth);
        IOperation?[] calls = [.. new StoredDelegates(Analysis.Sources, Analysis.Dispatch, cancel).InvocationsOf(creation)];
        return [.. calls.DefaultIfEmpty().SelectMany(call => call is null ? [Entrance.Bare] : Through(call, call, callee, depth))];
    }

    private List<Entrance> Through(IOperation use, IOperation call, Body callee, int depth)
    {
        bool isInOwnMember = callee.Parent is not null && callee.Member.Root.Operation.Syntax.Contains(call.Syntax);
        if ((isInOwnMember ? callee.Member : Analysis.MemberAround(call, cancel))?.BodyAround(call.Syntax) is not { } caller)
            return [Entrance.Bare];

        List<Entrance> found = [];
        foreach (Entrance outer in Of(caller, depth + 1))
        {
            Activity activity = activities.Of(caller, outer.Arguments, cancel);
            CallEvent[] events = [.. activity.Events.Where(each => each.At.SourceSpan == call.Syntax.Span)];
            Hop[] hops = [.. events.SelectMany(HopsOf).Where(hop => IsFor(hop, callee))];
            bool isInShrinker = Analysis.Facts.Pools.IsShrinker(caller.Owner);
            found.AddRange(hops.Select(hop => Enter(outer, events[0], hop, activity, isInShrinker, callee)));
            if (events.Length == 0 && outer.Arguments == KnownArguments.None)
                found.Add(Entrance.Unknown);
            else if (call != use && events.Length > 0 && (hops.Length == 0 || MayBeKept(use, events[0])))
                found.Add(Entrance.Bare with { MayBeSafe = OpensScope(events[0]) });
        }

        return found;
    }

    private IEnumerable<Hop> HopsOf(CallEvent call) => call.Situations.SelectMany(situation => _hops.UnderLocks(call, situation));

    private static bool IsFor(Hop hop, Body callee) => hop.Target.Definition().Is(callee.Method!.Definition());

    private bool MayBeKept(IOperation function, CallEvent call) =>
        function.Parent!.Consumer() is IArgumentOperation { Parameter.Ordinal: int ordinal }
        && call.Targets.Any(runner => (Delegates.UseOf(runner, ordinal, Analysis.Sources, cancel) & DelegateUse.Keeps) != 0);

    private bool OpensScope(CallEvent call) =>
        call.Targets.SelectMany(runner => activities.Of(runner, KnownArguments.None, cancel)).Any(activity => activity.OpensScope);
}
