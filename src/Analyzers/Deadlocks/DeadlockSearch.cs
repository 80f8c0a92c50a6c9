using System.Collections.Concurrent;
using GfpScopes.Analyzers.Calls;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>A chain that takes a lock again, or one that takes two locks together with a chain that has the other order.</summary>
internal sealed record Deadlock(Witness Witness, Witness? Reverse = null);

/// <summary>Finds the deadlocks of one member at a time. Binding proves or drops what the sketches suspect.</summary>
internal sealed class DeadlockSearch
{
    /// <summary>How many chains from one call are kept, as the shortest may be excused by an outer lock that a longer one lacks.</summary>
    private const int MostOrdersPerCall = 3;

    private readonly Activities _activities;
    private readonly Sketches _sketches;
    private readonly Suspects _suspects;
    private readonly ConcurrentDictionary<(SyntaxNode, LockClass, LockClass), Order[]> _orders = new();
    private readonly ConcurrentDictionary<ISymbol, ITypeSymbol?> _owners = new(SymbolEqualityComparer.Default);

    public DeadlockSearch(Activities activities, HelperTable helpers, CancellationToken cancel)
    {
        _activities = activities;
        _sketches = new(activities.Analysis, helpers, cancel);
        _suspects = new(_sketches);
    }

    public bool MayTakeLock(SyntaxNode member, CancellationToken cancel) =>
        _sketches.Words.Index.IsAnyIn(member, cancel) && member.HasCode();

    public IEnumerable<Deadlock> In(SyntaxNode member, CancellationToken cancel)
    {
        Lazy<Request> request = new(() => RequestFor(cancel));
        return _suspects.In(member, cancel).Distinct().SelectMany(locks => locks.Outer == locks.Inner
            ? ReentriesIn(member, locks.Outer, request.Value)
            : InversionsIn(member, locks.Outer, locks.Inner, request.Value));
    }

    /// <summary>For each step of a member and of its lambdas, the chains that start there.</summary>
    private static IEnumerable<IEnumerable<Nesting>> Nestings(SyntaxNode member, LockClass outer, LockClass inner, Request request)
    {
        NestingSearch search = new(request, outer, inner);
        Take[] takes = Array.FindAll(request.Sketches.TakesOf(request.Sketches.Of(member), request.Cancel), take => take.Lock == outer);
        return
            from Body body in request.Analysis.BodyAt(member, request.Cancel)?.Member.Bodies ?? []
            where takes.Any(take => body.Operation.Syntax.Span.Contains(take.At))
            let root = request.RootOf(body, outer == inner ? Budget.ForReentry : Budget.ForOrder)
            from step in root.Steps.All
            select search.From(root, step);
    }

    private static IEnumerable<Deadlock> ReentriesIn(SyntaxNode member, LockClass locked, Request request)
    {
        Reentries reentries = new(request);
        return
            from chains in Nestings(member, locked, locked, request)
            from nesting in chains.Where(reentries.IsOne).Take(1)
            select new Deadlock(Witness.Of(nesting, request.Objects));
    }

    private Request RequestFor(CancellationToken cancel) =>
        new(_activities, _activities.Summaries.For(cancel), _sketches, new(_activities.Analysis.Sources, _owners, cancel), cancel);

    private IEnumerable<Deadlock> InversionsIn(SyntaxNode member, LockClass outer, LockClass inner, Request request)
    {
        bool HasWriter(ISymbol locked) => LockClass.Of(locked) is { } named && _suspects.HasWriter(named, request.Cancel);
        SyntaxNode[] others = _suspects.Nesting(inner, outer, request.Cancel);

        // Most suspicions fail on the side that few members have, and that spares binding the many.
        bool isRarer = others.Length < _suspects.Nesting(outer, inner, request.Cancel).Length;
        if (isRarer && !others.Any(other => OrdersIn(other, inner, outer, request).Length > 0))
            return [];
        return
            from order in OrdersIn(member, outer, inner, request)
            from reverse in others
                .SelectMany(other => OrdersIn(other, inner, outer, request))
                .Where(other => order.DeadlocksWith(other, HasWriter, new(request.Analysis.Sources)))
                .Take(1)
            select new Deadlock(order.Witness, reverse.Witness);
    }

    private Order[] OrdersIn(SyntaxNode member, LockClass outer, LockClass inner, Request request)
    {
        if (_orders.TryGetValue((member, outer, inner), out Order[]? known))
            return known;
        CallerLocks callers = new(_sketches, request.Cancel);
        IEnumerable<Order> orders = Nestings(member, outer, inner, request).SelectMany(chains =>
            chains.Select(nesting => Order.Of(nesting, request, callers)).OfType<Order>().Take(MostOrdersPerCall));
        return _orders[(member, outer, inner)] = [.. orders];
    }
}
