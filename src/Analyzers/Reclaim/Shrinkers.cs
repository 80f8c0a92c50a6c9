using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Reclaim;

/// <summary>How reclaim gets to a method.</summary>
/// <param name="Shrinker">The type whose <c>Shrink</c> leads there.</param>
/// <param name="Guard">The scope that keeps reclaim from every call on the way, going by tests of the mask.</param>
/// <param name="Needs">The scope that keeps the shrinker from running at all.</param>
internal sealed record ShrinkerPath(string Shrinker, Restriction Guard, Restriction Needs)
{
    public Restriction Level => Guard != Restriction.None ? Guard : Needs;

    /// <summary>The same path, beyond the tests of the mask that stand before a call.</summary>
    public ShrinkerPath Through(Body body, IEnumerable<CallPath> paths)
    {
        if (!body.MaskParameters.Any())
            return this;
        long always = paths.SelectMany(path => path.Masks[^1].Set.Intersect(MaskBits.Domain).Members()).Aggregate(MaskBits.Domain.Max, (all, mask) => all & mask);
        return MaskBits.Protecting(always) is var guard and not Restriction.None && Guard != Restriction.NoFs ? this with { Guard = guard } : this;
    }
}

/// <summary>Finds, once, every method that a shrinker in source can run.</summary>
internal sealed class Shrinkers(ScopeAnalysis analysis, Dispatch dispatch)
{
    private readonly object _gate = new();
    private Dictionary<ISymbol, ShrinkerPath>? _reached;

    public ShrinkerPath? PathTo(ISymbol method, CancellationToken cancel)
    {
        lock (_gate)
            return (_reached ??= Explore(cancel)).TryGetValue(method, out ShrinkerPath? path) ? path : null;
    }

    /// <summary>A lock that several paths lead to needs the strongest scope of theirs; where none helps, that is the strongest.</summary>
    private static int Demand(ShrinkerPath path) => path.Level == Restriction.None ? int.MaxValue : (int)path.Level;

    private Dictionary<ISymbol, ShrinkerPath> Explore(CancellationToken cancel)
    {
        Dictionary<ISymbol, ShrinkerPath> reached = new(SymbolEqualityComparer.Default);
        Queue<(IMethodSymbol Method, ShrinkerPath Path)> pending = new(Roots(cancel));
        while (pending.Count > 0)
        {
            cancel.ThrowIfCancellationRequested();
            (IMethodSymbol method, ShrinkerPath path) = pending.Dequeue();
            if (reached.TryGetValue(method, out ShrinkerPath? known) && Demand(known) >= Demand(path))
                continue;
            reached[method] = path;
            foreach (Body body in dispatch.BodiesOf(method, cancel))
            {
                foreach (CallFacts call in analysis.CallsOf(body, cancel))
                {
                    // The inside of a half is the lock's own business.
                    if (analysis.Halves.Table.HalvesOf(call.Operation).Count > 0)
                        continue;
                    foreach (IMethodSymbol target in dispatch.TargetsOf(call.Operation))
                        pending.Enqueue((target, path.Through(body, call.Paths)));
                }
            }
        }

        return reached;
    }

    private IEnumerable<(IMethodSymbol, ShrinkerPath)> Roots(CancellationToken cancel) =>
        from contract in Pairs.TypeNames.Resolve(analysis.Sources.Compilation, "GfpScopes.IShrinker")
        from shrink in contract.GetMembers("Shrink").OfType<IMethodSymbol>()
        from type in dispatch.SubtypesOf(contract)
        let method = Dispatch.Implementation(type, shrink)
        where method is { IsAbstract: false } && !(type.IsAbstract && dispatch.SubtypesOf(type).Skip(1).Any())
        let getter = contract.GetMembers("Needs").OfType<IPropertySymbol>().FirstOrDefault()?.GetMethod
        let needs = getter is not null && Dispatch.Implementation(type, getter)?.AssociatedSymbol is { } property ? analysis.Masks.OfExactly(property, cancel) : null
        select (method, new ShrinkerPath(type.Name, Restriction.None, MaskBits.Protecting(needs ?? 0)));
}
