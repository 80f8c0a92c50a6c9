using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Calls;

/// <summary>Follows the calls that are made under reclaim's locks to the locks that they wait for, then those under these.</summary>
internal sealed class ChainedLockSearch
{
    private readonly Activities _activities;
    private readonly ScopeAnalysis _analysis;
    private readonly CancellationToken _cancel;
    private readonly Usages _usages;
    private readonly Hops _hops;
    private readonly ChainedLocks _found;
    private readonly Dictionary<ISymbol, LockLink> _links = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<Body, ILookup<Location, Held>> _waits = [];
    private readonly HashSet<(IMethodSymbol, KnownArguments, Restriction, string, bool)> _entered = [];
    private readonly HashSet<(ISymbol Method, Restriction Needs)> _lenders = [];
    private readonly Queue<(Body Body, KnownArguments Arguments, Section? Outer)> _pending = [];
    private readonly List<SyntaxNode> _mentions = [];

    public ChainedLockSearch(Activities activities, CancellationToken cancel)
    {
        (_activities, _analysis, _cancel) = (activities, activities.Analysis, cancel);
        _usages = new(_analysis.Sources, cancel);
        _hops = new(activities, cancel);
        _found = new(_links);
    }

    /// <param name="mentions">The names that may stand for a marked lock or a transaction.</param>
    public ChainedLocks From(IEnumerable<SyntaxNode> mentions)
    {
        _mentions.AddRange(mentions);
        while (_mentions.Count > 0)
        {
            foreach (Body body in BodiesAround(_mentions))
                _pending.Enqueue((body, KnownArguments.None, null));
            _mentions.Clear();
            while (_pending.Count > 0)
            {
                _cancel.ThrowIfCancellationRequested();
                (Body body, KnownArguments arguments, Section? outer) = _pending.Dequeue();
                try
                {
                    Examine(body, arguments, outer);
                }
                catch (Exception exception) when (exception is not OperationCanceledException)
                {
                    // One body must not cost the project its checks. A rule that needs this one meets the failure, and reports it.
                }
            }
        }

        return _found;
    }

    /// <summary>What would be found from one lock, if it had a mark. That lock is among them.</summary>
    public ChainedLocks Assuming(ISymbol locked, Restriction needs)
    {
        Link(new Origins(_analysis.Sources, _cancel).Behind(locked), new(needs, locked.Name, null));
        return From([]);
    }

    /// <summary>No other thread has an object while it is being made.</summary>
    private IEnumerable<Body> BodiesAround(List<SyntaxNode> mentions) =>
        from code in mentions.Select(CodeUnits.Around).OfType<SyntaxNode>().Distinct()
        let operation = CodeUnits.Bind(code, _analysis.Sources, _cancel)
        from body in operation is null ? [] : _analysis.MemberAround(operation, _cancel)?.Bodies ?? []
        where body.Method is { MethodKind: not (MethodKind.Constructor or MethodKind.StaticConstructor) }
        select body;

    private void Examine(Body body, KnownArguments arguments, Section? outer)
    {
        if (outer is null)
            FollowToCallers(body);

        // Past its first await, work that nobody waits for holds nothing up.
        bool isLeftAtAwait = outer is { IsWaitedFor: false };
        foreach (CallEvent call in _activities.Of(body, arguments, _cancel).Events.Where(each => !(isLeftAtAwait && each.IsPastFirstAwait)))
        {
            foreach (Situation situation in call.Situations.Where(each => !each.HasDroppedLock))
            {
                if ((outer ?? SectionOf(body, situation)) is { } section && (call.Blocks || !isLeftAtAwait))
                    NoteWaits(body, call, situation, section);
                if (call.IsHalf || call.TakesWrappedLock)
                    continue;
                IEnumerable<Hop> hops = outer is null
                    ? _hops.UnderLocks(call, situation)
                    : _hops.From(call.When(outer.IsWaitedFor), situation);
                foreach (Hop hop in hops.Where(each => !each.IsLeftBehind))
                    Enter(hop, outer ?? SectionOf(body, hop.Situation));
            }
        }
    }

    /// <summary>The callers of a helper hold its lock without naming it, and so do the lambdas that it is given.</summary>
    private void FollowToCallers(Body body)
    {
        IMethodSymbol method = body.Method!;
        IEnumerable<Held> opened = _activities.Summaries.Of(method).IsNeutral ? [] : LockWaits.OpenedIn(SitesOf(body));
        IEnumerable<Held> lent = _activities.Of(body, KnownArguments.None, _cancel).Events
            .Where(call => call.Invoked >= 0 || call.Delegates.Any(handed => handed.Function is null))
            .SelectMany(call => call.Situations.SelectMany(situation => situation.Held).Concat(HeldByRunners(call)));
        Restriction needs = opened.Concat(lent).Select(_found.NeededUnder).DefaultIfEmpty().Max();
        if (needs != Restriction.None && _lenders.Add((method, needs)))
            _mentions.AddRange(CallersOf(method));
    }

    private IEnumerable<SyntaxNode> CallersOf(IMethodSymbol method) =>
        method.MethodKind == MethodKind.Constructor ? _usages.MayConstruct(method.ContainingType) : _usages.MayName(method);

    private IEnumerable<Held> HeldByRunners(CallEvent call) =>
        from lender in _lenders
        where call.Targets.Any(lender.Method.Is)
        select new Held("", lender.Needs, null);

    private Section? SectionOf(Body body, Situation situation) => _found.Strongest(situation) is { } held
        ? new(body, _found.LinkOf(held) ?? new(held.Needs, held.Name, null), [.. situation.Held.SelectMany(each => each.Variables)])
        : null;

    private void Enter(Hop hop, Section? section)
    {
        if (section is null)
            return;
        string held = string.Join(" ", section.Held.Select(variable => variable.Name));
        if (!_entered.Add((hop.Target, hop.Situation.Arguments, section.Link.Needs, held, hop.IsWaitedFor)))
            return;
        foreach (Body body in _analysis.BodiesOf(hop.Target, _cancel))
            _pending.Enqueue((body, hop.Situation.Arguments, section with { IsWaitedFor = hop.IsWaitedFor }));
    }

    /// <summary>Only a field, a property or a type tells one lock from another everywhere.</summary>
    private ILookup<Location, Held> WaitsIn(Body body)
    {
        if (_waits.TryGetValue(body, out ILookup<Location, Held>? known))
            return known;
        BodySites sites = SitesOf(body);
        IEnumerable<Held> lent =
            from call in body.Operations.OfType<IInvocationOperation>()
            from locked in LockWaits.LentBy(call, sites.Around)
            select CriticalSections.Of(locked, call.Syntax, body.Member);
        return _waits[body] = LockWaits.In(sites).Concat(lent)
            .Where(wait => wait.Holder is IFieldSymbol or IPropertySymbol or INamedTypeSymbol)
            .ToLookup(wait => wait.TakenAt!);
    }

    private void NoteWaits(Body body, CallEvent call, Situation situation, Section section)
    {
        foreach (Held wanted in WaitsIn(body)[call.At].Where(each => _found.NeededUnder(each) < section.Link.Needs))
        {
            ISymbol holder = wanted.Holder!;
            bool isHeld = situation.Held.SelectMany(each => each.Variables).Concat(section.Held).Any(holder.Is);
            if (isHeld || IsHeldByAllCallers(holder, section.Start))
                continue;
            Chain waitsSoFar = new($"{section.Start.Owner.DisplayName()} waits for '{wanted.Name}'", call.At, section.Link.Waits);
            Origins origins = new(_analysis.Sources, _cancel);

            // A field that is given several locks does not make them one.
            Link(origins.Of(holder).Skip(1).Any() ? [holder] : origins.Behind(holder), section.Link with { Waits = waitsSoFar });
        }
    }

    private bool IsHeldByAllCallers(ISymbol holder, Body body) =>
        new Entrances(_activities, _cancel).Of(body).All(entrance => entrance.Held?.Variables.Any(holder.Is) == true);

    private void Link(List<ISymbol> holders, LockLink link)
    {
        Spread aliases = new Spread(_analysis.Sources, _analysis.Dispatch, _cancel).From(holders, []);
        foreach (ISymbol alias in aliases.Holders.Where(each => !_links.TryGetValue(each, out LockLink? old) || old.Needs < link.Needs))
            _links[alias] = link;
        _mentions.AddRange(aliases.Names);
        _mentions.AddRange(holders.OfType<INamedTypeSymbol>().SelectMany(type => LockWaits.OnThisIn(type, _analysis.Sources, _cancel)));
    }

    private BodySites SitesOf(Body body) => new(body, new(_analysis, _activities.Summaries, _cancel));

    /// <summary>Code that runs under a lock which reclaim can come to wait for.</summary>
    /// <param name="Start">The body that takes the lock.</param>
    /// <param name="Link">Why reclaim waits for it.</param>
    /// <param name="Held">All the locks that this body has there. Taking one of them again is no wait.</param>
    private sealed record Section(Body Start, LockLink Link, ISymbol[] Held)
    {
        /// <summary>Whether a task that the code returns is waited for under the lock.</summary>
        public bool IsWaitedFor { get; init; }
    }
}
