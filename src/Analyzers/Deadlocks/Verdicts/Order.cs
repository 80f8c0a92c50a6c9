using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>One place where a lock is waited for under another, ready to be compared with the reverse. Immutable.</summary>
/// <param name="Witness">Where and how.</param>
/// <param name="Ways">For each way of getting there, the classes of the locks that are held by then.</param>
internal sealed record Order(Witness Witness, LockClass[][] Ways)
{
    /// <summary>Whether the code does not tell which object has the second lock.</summary>
    private bool LosesInnerObject { get; init; }

    /// <summary>The interfaces and base classes with several implementations that the chain calls through.</summary>
    private ITypeSymbol[] Abstractions { get; init; } = [];

    /// <summary>Null if the chain cannot be one half of a deadlock.</summary>
    public static Order? Of(Nesting nesting, Request request, CallerLocks callers)
    {
        Objects objects = request.Objects;
        ISymbol inner = objects.ClassOf(nesting.Frame, nesting.Inner.Path)!;
        AccessPath wanted = Objects.InRoot(nesting.Frame, nesting.Inner.Path);
        bool IsInner(Hold hold) => inner.Is(objects.ClassOf(hold.Frame, hold.Lock.Path))
            || (hold.Lock.IsMonitor == nesting.Inner.IsMonitor && Objects.AreSame(Objects.InRoot(hold.Frame, hold.Lock.Path), wanted));

        Constructions constructions = new(request.Analysis.Sources, request.Cancel);
        bool IsContended(Frame frame, Acquisition taken) =>
            !Objects.IsInNewObject(frame, taken.Path) && constructions.IsExclusive(Objects.InRoot(frame, taken.Path), taken);

        if (nesting.Held.Any(IsInner))
            return null;
        if (!IsContended(nesting.Outer.Frame, nesting.Outer.Lock) || !IsContended(nesting.Frame, nesting.Inner))
            return null;

        IEnumerable<LockClass> gates = nesting.Held.Where(hold => !hold.Lock.Has(PairOptions.Shared))
            .Select(hold => LockClass.Of(objects.ClassOf(hold.Frame, hold.Lock.Path)))
            .OfType<LockClass>();
        LockClass[][] ways =
        [
            .. from way in callers.Of(nesting.Start.Ancestors().First(CallerLocks.IsFunction))
               where !way.Contains(LockClass.Of(inner))
               select way.Concat(gates).ToArray(),
        ];
        bool isExcused = ways.Length == 0 || RareChains.Include(nesting) || new Excuses(request).Apply(nesting);
        return isExcused ? null : new(Witness.Of(nesting, objects), ways)
        {
            LosesInnerObject = objects.IsLost(nesting.Frame, nesting.Inner.Path),
            Abstractions = [.. AbstractionsOn(nesting, request)],
        };
    }

    /// <summary>Whether two threads, one here and one there, can each hold what the other waits for.</summary>
    public bool DeadlocksWith(Order reverse, Func<ISymbol, bool> hasWriter, Identities identities) =>
        Excludes(Witness.Outer, reverse.Witness.Inner, hasWriter, identities)
        && Excludes(reverse.Witness.Outer, Witness.Inner, hasWriter, identities)
        && Ways.Any(way => reverse.Ways.Any(other => !way.Intersect(other).Any()))
        && !GoesToAnotherInstance(reverse)
        && !reverse.GoesToAnotherInstance(this)
        && !AreLayers(reverse, identities)
        && !identities.MayBeOneObject(Witness.Outer, Witness.Inner);

    /// <summary>A parent that calls its children takes their locks, while the reverse order is within one object.</summary>
    private bool GoesToAnotherInstance(Order reverse) =>
        LosesInnerObject
        && (Witness.Outer.Path.Root, reverse.Witness.Outer.Path.Root) is (PathRoot.This, PathRoot.This)
        && Witness.Outer.Path.Equals(reverse.Witness.Inner.Path)
        && reverse.Witness.Outer.Path.Members.Length == 1;

    /// <summary>Two decorators seldom wrap each other, and two objects cannot each be constructed with the other.</summary>
    private bool AreLayers(Order reverse, Identities identities) =>
        Abstractions.Any(each => each.TypeKind == TypeKind.Interface && reverse.Abstractions.Any(each.Is))
        || (Abstractions.Length + reverse.Abstractions.Length > 0
            && identities.GoesToOlderObject(Witness)
            && identities.GoesToOlderObject(reverse.Witness));

    private static IEnumerable<ITypeSymbol> AbstractionsOn(Nesting nesting, Request request) =>
        from each in nesting.Trail
        let declaring = each.Step.Operation.Callee()?.ContainingType
        where declaring is not null && request.Analysis.Dispatch.TargetsOf(each.Step.Operation).Skip(1).Any()
        select declaring.OriginalDefinition;

    /// <summary>A reader waits for another only behind a writer.</summary>
    private static bool Excludes(NamedLock held, NamedLock wanted, Func<ISymbol, bool> hasWriter, Identities identities)
    {
        const PairOptions Reading = PairOptions.Shared | PairOptions.Upgradeable;
        bool areReaders = (held.Options & Reading) != 0
            && (wanted.Options & Reading) != 0
            && ((held.Options | wanted.Options) & PairOptions.Shared) != 0;
        return held.IsMonitor == wanted.IsMonitor
            && !identities.AreTwoObjects(held, wanted)
            && (!areReaders || hasWriter(held.Class));
    }
}
