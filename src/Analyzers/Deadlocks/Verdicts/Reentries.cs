using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>Decides whether a chain asks for a lock that it holds, and that will not let it in.</summary>
internal sealed class Reentries(Request request)
{
    private const PairOptions Declared = PairOptions.Reentrant | PairOptions.NonReentrant;

    private readonly Constructions _constructions = new(request.Analysis.Sources, request.Cancel);

    public bool IsOne(Nesting nesting)
    {
        (Acquisition outer, Acquisition inner) = (nesting.Outer.Lock, nesting.Inner);
        bool isDeclared = outer.Has(Declared) && inner.Has(Declared) && outer.IsMonitor == inner.IsMonitor;

        // An open that a loop comes back to is GFP101.
        if (!isDeclared || (outer.At == inner.At && nesting.Outer.Frame == nesting.Frame))
            return false;
        return IsSameLock(nesting.Outer, nesting) && Refuses(nesting) && !IsReplaced(nesting) && !new Excuses(request).Apply(nesting);
    }

    /// <summary>Whether the root changes a variable on the way to the lock, between taking it and the call.</summary>
    private static bool IsReplaced(Nesting nesting)
    {
        AccessPath path = Objects.InRoot(nesting.Outer.Frame, nesting.Outer.Lock.Path);
        Frame root = nesting.Frame.Stack.Last();
        int from = nesting.Outer.Frame == root ? nesting.Outer.Lock.At.Syntax.Span.End : nesting.Start.SpanStart;
        return root.Steps.Sites.Paths.DependenciesOf(path).SelectMany(root.Body.Member.WritesTo)
            .Any(write => write.Syntax.SpanStart >= from && write.Syntax.SpanStart < nesting.Start.Span.End);
    }

    private bool IsSameLock(Hold hold, Nesting nesting) =>
        request.Objects.AreSame(hold.Frame, hold.Lock.Path, nesting.Frame, nesting.Inner.Path)
        && (!hold.Lock.Has(PairOptions.Keyed) || IsSameKey(hold, nesting))
        && IsInSameInstantiation(hold, nesting);

    /// <summary><c>Cache&lt;int&gt;</c> and <c>Cache&lt;string&gt;</c> have a static lock each.</summary>
    private static bool IsInSameInstantiation(Hold hold, Nesting nesting) =>
        hold.Lock.Path is not { Root: PathRoot.Static, Members: [{ ContainingType: { IsGenericType: true } generic }, ..] }
        || InstantiationIn(hold.Frame, generic).Is(InstantiationIn(nesting.Frame, generic));

    /// <summary>The generic type as the nearest call from outside it names it. Null if the chain starts in it.</summary>
    private static INamedTypeSymbol? InstantiationIn(Frame frame, INamedTypeSymbol generic) => frame.Stack
        .Select(each => each.Call?.Operation.Callee()?.ContainingType)
        .FirstOrDefault(type => generic.Is(type?.OriginalDefinition) && !generic.Is(type));

    private bool IsSameKey(Hold hold, Nesting nesting)
    {
        if (hold.Lock.Key is null || nesting.Inner.Key is null)
            return false;
        Bound first = hold.Frame.SourceOf(hold.Lock.Key), second = nesting.Frame.SourceOf(nesting.Inner.Key);
        if (first.Value.Unwrap().ConstantValue is { HasValue: true, Value: var constant })
            return second.Value.Unwrap().ConstantValue is { HasValue: true } other && Equals(constant, other.Value);
        return first == second
            || (first.Frame.Steps.Sites.Paths.Of(first.Value) is { } one
                && second.Frame.Steps.Sites.Paths.Of(second.Value) is { } another
                && !first.Frame.Steps.Sites.Paths.DependenciesOf(one).SelectMany(first.Frame.Body.Member.WritesTo).Any()
                && request.Objects.AreSame(first.Frame, one, second.Frame, another));
    }

    private bool Refuses(Nesting nesting)
    {
        (Acquisition outer, Acquisition inner) = (nesting.Outer.Lock, nesting.Inner);
        AccessPath path = Objects.InRoot(nesting.Outer.Frame, outer.Path);
        if (outer.Has(PairOptions.Shared) && !inner.Has(PairOptions.Shared) && !HoldsStrongerMode(nesting))
            return true;

        // To another thread, a reader's hold is no obstacle.
        bool isOtherReader = nesting.MayBeOnOtherThread && outer.Has(PairOptions.Shared);
        if (isOtherReader || (outer.Has(PairOptions.Upgradeable) && !inner.Has(PairOptions.Upgradeable)))
            return false;
        return (outer.Has(PairOptions.NonReentrant) || inner.Has(PairOptions.NonReentrant))
            && _constructions.IsExclusive(path, inner)
            && _constructions.RefusesRecursion(path);
    }

    /// <summary>A recursive lock lets a reader write if it was a writer first.</summary>
    private bool HoldsStrongerMode(Nesting nesting) =>
        nesting.Held.Any(hold =>
            !hold.Lock.Has(PairOptions.Shared) && hold.Lock.IsMonitor == nesting.Inner.IsMonitor && IsSameLock(hold, nesting));
}
