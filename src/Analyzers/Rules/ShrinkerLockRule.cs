using System.Collections.Concurrent;
using GfpScopes.Analyzers.Calls;
using GfpScopes.Analyzers.Diagnostics;
using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Rules;

/// <summary>
/// GFP202: a shrinker, or a method that one calls, waits for a lock whose mark does not keep it out, or that has
/// none.
/// </summary>
internal sealed class ShrinkerLockRule(ShrinkerReach shrinkers, Activities activities, ReclaimPaths rents)
{
    private readonly ConcurrentDictionary<(ISymbol, Restriction), bool> _coversAll = new();

    public MarkPreview Preview(ISymbol locked, Restriction scope, CancellationToken cancel) =>
        new(activities, rents, locked, scope, cancel);

    public IEnumerable<Diagnostic> Report(Body body, BodyFacts facts, Surroundings around)
    {
        IEnumerable<(IOperation Lock, SyntaxNode At)> statements =
            body.LockStatements.Select(statement => (statement.LockedValue, statement.LockedValue.Syntax));
        IEnumerable<(IOperation Lock, SyntaxNode At)> opens =
            from open in facts.Sites
            where shrinkers.PathsTo(open.Syntax).Any()
            where ShrinkerWaits.Blocks(open, body.Member, around) && !CriticalSections.IsSignal(open, body.Member)
            let locked = LockOf(open, body.Member, around)
            where locked is not null
            select (locked, open.Syntax);
        IEnumerable<(IOperation Lock, SyntaxNode At)> lent =
            from call in body.Operations.OfType<IInvocationOperation>()
            where shrinkers.PathsTo(call.Syntax).Any()
            from locked in LockWaits.LentBy(call, around)
            select (locked, call.Syntax);
        return statements.Concat(opens).Concat(lent)
            .Select(wait => Diagnose(wait.Lock, wait.At, body.Member, around.Cancel))
            .OfType<Diagnostic>();
    }

    /// <summary>
    /// A helper that names its lock itself has the warning. One that is given the lock, or is the lock, cannot see
    /// its mark.
    /// </summary>
    private static IOperation? LockOf(Site open, Member member, Surroundings around)
    {
        if (!open.Is(SiteTraits.Helper))
            return open.Resource.Receiver;
        bool isGiven = open.Through.Variable() is { } given && given.Is(open.Resource.Holder);
        return isGiven || LockWrappers.IsTakenBy(open.Operation, member, around.Summaries) ? open.Through : null;
    }

    /// <summary>For a parameter that a type keeps, the one field that its lock comes from.</summary>
    private static ISymbol? InjectedFrom(IOperation locked, Member member, CancellationToken cancel) =>
        locked.Variable() is IParameterSymbol { ContainingSymbol: IMethodSymbol { MethodKind: MethodKind.Constructor } made } kept
        && !made.Is(member.Root.Owner)
        && new Origins(member.Sources, cancel).Behind(kept).FindAll(each => each is IFieldSymbol) is [var only]
            ? only
            : null;

    /// <summary>The declaration that has the lock's mark, or should get it.</summary>
    private static Location? PlaceOfMark(ISymbol? holder, Restriction marked, Member member)
    {
        bool isMarkedElsewhere = marked != Restriction.None && !Allocations.IsReclaimLock(holder);
        return member.Sources.Owns(holder) && !isMarkedElsewhere ? holder!.Locations.FirstOrDefault() : null;
    }

    private static string BitOf(Restriction level) => level == Restriction.NoFs ? "Fs" : "Io";

    private static string Advice(Restriction level, Restriction marked, bool coversAll, bool starves)
    {
        if (level == Restriction.None)
        {
            return marked == Restriction.None
                ? "only try the lock, or wait only when the mask allows Fs or Io and mark it [ReclaimLock]"
                : $"no scope keeps this shrinker out, so only try the lock, or wait only when the mask allows {BitOf(marked)}";
        }

        string mark = $"[ReclaimLock(Gfp.{BitOf(level)})]";
        if (starves)
        {
            return $"every rent is made under that lock or a scope, so with {mark} the shrinker would never run: "
                + "rent before taking the lock, or turn on background reclaim";
        }

        string cause = marked == Restriction.None ? "" : "a NOFS scope does not keep this shrinker out, so ";
        string caution = coversAll
            ? " (scopes would then cover every rent in this project, so only a rent elsewhere could run the shrinker)"
            : "";
        return $"{cause}mark it {mark}{caution}, or only try it";
    }

    private Diagnostic? Diagnose(IOperation locked, SyntaxNode at, Member member, CancellationToken cancel)
    {
        if (!shrinkers.PathsTo(at).Any())
            return null;

        // A lock that only a local or a parameter names may be marked where it comes from.
        ISymbol? holder = CriticalSections.Holder(locked, member) ?? InjectedFrom(locked, member, cancel);
        if (holder is null && locked.Unwrap() is not IInstanceReferenceOperation)
            return null;
        Held held = CriticalSections.Of(locked, at, member);
        if (held.Needs == Restriction.None && (Allocations.IsReclaimLock(holder) || Allocations.IsReclaimLock(locked.Unwrap().Type)))
            return null;

        // It needs the strongest scope that any way there needs; where no scope helps, that is the strongest.
        ShrinkerPath? path = shrinkers.PathsTo(at)
            .Where(each => holder is null || !holder.Is(each.Tried))
            .Where(each => held.Needs == Restriction.None || each.GetsPast(held.Needs))
            .OrderByDescending(each => each.Level == Restriction.None)
            .ThenByDescending(each => each.Level)
            .FirstOrDefault();
        if (path is null)
            return null;

        bool hasLevel = path.Level != Restriction.None;
        bool coversAll = hasLevel && holder is not null
            && _coversAll.GetOrAdd((holder, path.Level), _ => Preview(holder, path.Level, cancel).CoversEveryRent());

        // A project that leaves the registration to its users does not show who else rents from the pool.
        bool starves = coversAll && member.Facts.Pools.HasRegistration;
        Chain? way = path.Way?.Reversed();
        Location? mark = PlaceOfMark(holder, held.Needs, member);
        return new Report(Descriptors.UnmarkedShrinkerLock, at.GetLocation()) { Subject = mark, Hops = [.. way?.Places ?? []] }
            .With(DiagnosticProperties.Level, hasLevel ? BitOf(path.Level) : null)
            .With(DiagnosticProperties.Starves, starves ? path.Shrinker : null)
            .Saying(path.Shrinker, held.Name, way is null ? "" : $" through {way}", Advice(path.Level, held.Needs, coversAll, starves));
    }
}
