using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Reclaim;

/// <summary>How reclaim gets to a place in the code.</summary>
/// <param name="Shrinker">The type whose <c>Shrink</c> leads there.</param>
/// <param name="Guard">The scope that keeps reclaim from getting there, going by tests of the mask.</param>
/// <param name="Needs">The scope that keeps the shrinker from running at all.</param>
/// <param name="Tried">A thread's lock that was won by trying on the way, and that it can enter again without waiting.</param>
internal sealed record ShrinkerPath(string Shrinker, Restriction Guard, Restriction Needs, ISymbol? Tried = null)
{
    public Restriction Level => Guard != Restriction.None ? Guard : Needs;
}

/// <summary>Finds, once, every call and every lock statement that a shrinker in source can run.</summary>
internal sealed class Shrinkers(ScopeAnalysis analysis, Dispatch dispatch)
{
    private readonly object _gate = new();
    private ILookup<SyntaxNode, ShrinkerPath>? _reached;

    /// <param name="place">A call, or the expression of a lock statement.</param>
    /// <param name="cancel">Stops the search.</param>
    public IEnumerable<ShrinkerPath> PathsTo(SyntaxNode place, CancellationToken cancel)
    {
        lock (_gate)
            return (_reached ??= Explore(cancel).ToLookup(each => each.Place, each => each.Path))[place];
    }

    /// <summary>An async method whose task is dropped waits for its locks without holding reclaim up.</summary>
    private static bool IsLeftRunning(IOperation call) =>
        call.Callee() is { IsAsync: true } && call.Consumer() is IExpressionStatementOperation or ISimpleAssignmentOperation { Target: IDiscardOperation };

    private static ShrinkerPath Continue(ShrinkerPath path, Body body, CallPath step)
    {
        if (step.Locks.LastOrDefault(open => open.Is(SiteTraits.NeverBlocks | SiteTraits.MayNotBlock) && open.Pair.Has(PairOptions.Thread)) is { } tried)
            path = path with { Tried = CriticalSections.Holder(tried.Resource.Receiver, body.Member) };
        if (!body.MaskParameters.Any() || path.Guard == Restriction.NoFs)
            return path;
        long always = step.Masks[^1].Set.Intersect(MaskBits.Domain).Members().Aggregate(MaskBits.Domain.Max, (all, mask) => all & mask);
        return MaskBits.Protecting(always) is var guard and not Restriction.None ? path with { Guard = guard } : path;
    }

    private IEnumerable<(SyntaxNode Place, ShrinkerPath Path)> Explore(CancellationToken cancel)
    {
        HashSet<(IMethodSymbol, KnownArguments, ShrinkerPath)> seen = [];
        Queue<(IMethodSymbol Method, KnownArguments Arguments, ShrinkerPath Path)> pending = new(Roots(cancel));
        while (pending.Count > 0)
        {
            cancel.ThrowIfCancellationRequested();
            (IMethodSymbol method, KnownArguments arguments, ShrinkerPath outer) = pending.Dequeue();

            // Which shrinker it is changes nothing but the message.
            if (!seen.Add((method, arguments, outer with { Shrinker = "" })))
                continue;
            foreach (Body body in analysis.BodiesOf(method, cancel))
            {
                foreach (CallFacts call in analysis.CallsOf(body, cancel, arguments.For(body)))
                {
                    // The inside of a half is the lock's own business.
                    IMethodSymbol[] targets = analysis.Halves.Table.HalvesOf(call.Operation).Count > 0 || IsLeftRunning(call.Operation) ? [] : dispatch.TargetsOf(call.Operation).ToArray();
                    foreach (CallPath step in call.Paths)
                    {
                        ShrinkerPath path = Continue(outer, body, step);
                        if (call.Operation.Callee()?.Name is not ("Exit" or "Dispose") || !call.Operation.IsImplicit)
                            yield return (call.Operation.Syntax, path);
                        foreach (IMethodSymbol target in targets)
                            pending.Enqueue((target, KnownArguments.Of(call, step), path));
                    }
                }
            }
        }
    }

    private IEnumerable<(IMethodSymbol, KnownArguments, ShrinkerPath)> Roots(CancellationToken cancel) =>
        from contract in TypeNames.Resolve(analysis.Sources.Compilation, "GfpScopes.IShrinker")
        from shrink in contract.GetMembers("Shrink").OfType<IMethodSymbol>()
        from type in dispatch.SubtypesOf(contract)
        let method = Dispatch.Implementation(type, shrink)
        where method is { IsAbstract: false } && !(type.IsAbstract && dispatch.SubtypesOf(type).Skip(1).Any())
        let getter = contract.GetMembers("Needs").OfType<IPropertySymbol>().FirstOrDefault()?.GetMethod
        let needs = getter is not null && Dispatch.Implementation(type, getter)?.AssociatedSymbol is { } property ? analysis.Masks.OfExactly(property, cancel) : null
        select (method, KnownArguments.None, new ShrinkerPath(type.Name, Restriction.None, MaskBits.Protecting(needs ?? 0)));
}
