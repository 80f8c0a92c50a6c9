using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>One place where a lock is waited for under another, ready to be compared with the reverse. Immutable.</summary>
/// <param name="Witness">Where and how.</param>
/// <param name="Ways">For each way of getting there, the classes of the locks that are held by then.</param>
internal sealed record Order(Witness Witness, LockClass[][] Ways)
{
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
        return isExcused ? null : new(Witness.Of(nesting, objects), ways);
    }

    /// <summary>Whether two threads, one here and one there, can each hold what the other waits for.</summary>
    public bool DeadlocksWith(Order reverse, Func<ISymbol, bool> hasWriter, SourceBodies sources) =>
        Excludes(Witness.Outer, reverse.Witness.Inner, hasWriter, sources)
        && Excludes(reverse.Witness.Outer, Witness.Inner, hasWriter, sources)
        && Ways.Any(way => reverse.Ways.Any(other => !way.Intersect(other).Any()));

    /// <summary>A reader waits for another only behind a writer.</summary>
    private static bool Excludes(NamedLock held, NamedLock wanted, Func<ISymbol, bool> hasWriter, SourceBodies sources)
    {
        const PairOptions Reading = PairOptions.Shared | PairOptions.Upgradeable;
        bool areReaders = (held.Options & Reading) != 0
            && (wanted.Options & Reading) != 0
            && ((held.Options | wanted.Options) & PairOptions.Shared) != 0;
        return held.IsMonitor == wanted.IsMonitor
            && !AreApart(held.Path, wanted.Path, sources)
            && !AreInSiblings(held, wanted, sources)
            && (!areReaders || hasWriter(held.Class));
    }

    /// <summary>Whether a base class makes the lock for each object, and no object can have both types.</summary>
    private static bool AreInSiblings(NamedLock one, NamedLock other, SourceBodies sources) =>
        (one.Keeper, other.Keeper) is ({ TypeKind: TypeKind.Class } first, { TypeKind: TypeKind.Class } second)
        && !first.IsKindOf(second)
        && !second.IsKindOf(first)
        && (MakesItsOwn(one.Class, sources) || IsOnlyInitialized(one.Class, sources));

    private static bool IsOnlyInitialized(ISymbol member, SourceBodies sources) =>
        sources.ValueOf(member, CancellationToken.None) is BaseObjectCreationExpressionSyntax
        && !sources.NamesAnywhere(member.Name, CancellationToken.None)
            .Any(name => name.Qualified().Parent is AssignmentExpressionSyntax write && write.Left == name.Qualified());

    /// <summary>Whether the locks are in objects that two different fields have each made for themselves.</summary>
    private static bool AreApart(AccessPath one, AccessPath other, SourceBodies sources) =>
        one.Members.Reverse().Zip(other.Members.Reverse(), (first, second) => (First: first, Second: second))
            .FirstOrDefault(both => !both.First.Is(both.Second)) is ({ } left, { } right)
        && MakesItsOwn(left, sources)
        && MakesItsOwn(right, sources);

    private static bool MakesItsOwn(ISymbol member, SourceBodies sources) =>
        sources.ValuesOf(member, CancellationToken.None) is { Count: > 0 } values
        && values.TrueForAll(value => value?.Unwrap() is IObjectCreationOperation or { ConstantValue: { HasValue: true, Value: null } });
}
