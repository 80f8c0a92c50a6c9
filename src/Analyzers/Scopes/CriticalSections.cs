using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Flow;
using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Symbols;
using GfpScopes.Analyzers.Throws;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>Tells which locks and transactions a body holds at a call.</summary>
internal static class CriticalSections
{
    /// <summary>Outermost first.</summary>
    public static IEnumerable<Held> At(Body body, CallFacts call, CallPath path)
    {
        SyntaxNode at = call.Operation.Syntax;
        IEnumerable<Held> statements = StatementsAround(body, at)
            .Where(statement => !path.Dropped.Any(close => close.Resource.Holder.Is(statement.LockedValue.Variable())))
            .Select(statement => Of(statement.LockedValue, statement.LockedValue.Syntax, body.Member));
        IEnumerable<Held> pairs = path.Locks.Where(open => IsLive(open, at, body.Member) && !IsSignal(open, body.Member))
            .Select(open => Of(open, body.Member));
        return statements.Concat(pairs).OrderBy(held => held.TakenAt!.SourceSpan.Start);
    }

    /// <summary>What the body shows its caller to hold.</summary>
    public static IEnumerable<Held> Given(Body body) => Transactions(body).Concat(Asserted(body));

    public static IEnumerable<ILockOperation> StatementsAround(Body body, SyntaxNode node) =>
        body.LockStatements.Where(statement => statement.Body.Syntax.Span.Contains(node.Span));

    public static Held Of(Site open, Member member)
    {
        Location at = open.Syntax.GetLocation();
        if (open.Pair.IsTransaction)
            return new(open.Variable?.Name ?? open.Pair.Name, Allocations.NeededUnder(open.Operation.Type), at);
        IOperation? receiver = open.Is(SiteTraits.Helper) ? null : open.Resource.Receiver;
        Held held = receiver is null ? OfHelper(open, member) : Of(receiver, open.Syntax, member);
        bool isTry = open.Is(SiteTraits.NeverBlocks | SiteTraits.MayNotBlock)
            || (open.Is(SiteTraits.Helper) && open.Is(SiteTraits.CanFail));
        return isTry && open.Pair.Has(PairOptions.Thread)
            ? held with { Tried = receiver is null ? open.Resource.Holder : Holder(receiver, member) }
            : held;
    }

    private static IForEachLoopOperation? LoopThatDeclares(ILocalReferenceOperation local) =>
        local.Ancestors().OfType<IForEachLoopOperation>().FirstOrDefault(loop => loop.Locals.Any(local.Local.Is));

    public static Held Of(IOperation locked, SyntaxNode takenAt, Member member)
    {
        ISymbol? holder = Holder(locked, member) ?? locked.Variable();
        Restriction marked = member.Facts.Locks.Of(holder);
        Restriction needs = marked != Restriction.None ? marked : Allocations.NeededUnder(locked.Unwrap().Type);
        return new(locked.Unwrap().Syntax.ToString(), needs, takenAt.GetLocation())
        {
            Holder = locked.Unwrap() is IInstanceReferenceOperation self ? self.Type?.OriginalDefinition : holder,
        };
    }

    /// <summary>The field or property that holds a lock, also through a local or a property that names it, or an index into it.</summary>
    public static ISymbol? Holder(IOperation? locked, Member member)
    {
        for (int hops = 0; hops < 8; hops++)
        {
            switch (locked?.Unwrap())
            {
                case ILocalReferenceOperation local:
                    locked = member.SoleValueOf(local.Local) ?? LoopThatDeclares(local)?.Collection;
                    break;
                case IArrayElementReferenceOperation element:
                    locked = element.ArrayReference;
                    break;
                case IPropertyReferenceOperation { Property.IsIndexer: true }
                    or IPropertyReferenceOperation { Property.Name: "SyncRoot", Instance: not (null or IInstanceReferenceOperation) }
                    when !Allocations.IsReclaimLock(((IPropertyReferenceOperation)locked.Unwrap()).Property):
                    locked = locked.Unwrap().Instance();
                    break;
                case IPropertyReferenceOperation { Property.Name: "Value" or "Values" } part
                    when part.Instance is not (null or IInstanceReferenceOperation)
                    && !member.Sources.Owns(part.Property):
                    locked = part.Instance;
                    break;
                case IInvocationOperation { TargetMethod.Name: "GetOrAdd", Instance: { } map } entry
                    when !member.Sources.Owns(entry.TargetMethod):
                    locked = map;
                    break;
                case IInvocationOperation call:
                    return Forwarded(call.TargetMethod, member.Sources);
                case IPropertyReferenceOperation { Property: { } property }
                    when !Allocations.IsReclaimLock(property)
                    && Forwarded(property, member.Sources) is { } field:
                    return field;
                default:
                    return locked.Variable() is IParameterSymbol ? null : locked.Variable();
            }
        }

        return null;
    }

    /// <summary>A semaphore that starts at 0 counts events, and guards nothing.</summary>
    public static bool IsSignal(Site open, Member member) =>
        open.Pair.Has(PairOptions.Signal)
        && !Allocations.IsReclaimLock(open.Resource.Holder)
        && LockObjects.InitialStates(open.Resource.Holder, member, CancellationToken.None).Contains(0);

    /// <summary>The transactions that the body is given, or is a method of.</summary>
    private static IEnumerable<Held> Transactions(Body body) =>
        ((body.Owner as IMethodSymbol)?.Parameters ?? ImmutableArray<IParameterSymbol>.Empty)
            .Where(parameter => parameter.RefKind != RefKind.Out)
            .Select(parameter => new Held(parameter.Name, Allocations.NeededUnder(parameter.Type), null))
            .Concat(body.Owner is IMethodSymbol { IsStatic: false, MethodKind: MethodKind.Ordinary, ContainingType: { } type }
                ? [new Held(type.Name, Allocations.NeededUnder(type), null)]
                : [])
            .Where(held => held.Needs != Restriction.None);

    /// <summary>The locks that a body takes none of, but asserts to be held.</summary>
    private static IEnumerable<Held> Asserted(Body body) =>
        from use in body.Halves
        where use.Half.Role == Role.Held
            && use.Half.Pair.Has(PairOptions.Lock)
            && use.Operation.Parent is IArgumentOperation { Parameter: { } asserted }
            && Endings.StopsIf(asserted) == false
            && body.Halves.TrueForAll(other => other.Half.Pair != use.Half.Pair || other.Half.Role == Role.Held)
        let locked = use.Operation.Instance() ?? use.Operation.Arguments().FirstOrDefault()?.Value
        where locked is not null
        select Of(locked, locked.Syntax, body.Member) with { TakenAt = null };

    /// <summary>The mark may be on the lock that a helper takes, or on what the helper is called on or given.</summary>
    private static Held OfHelper(Site open, Member member)
    {
        ISymbol? marked = open.Resource.Path.Members.LastOrDefault(each => member.Facts.Locks.Of(each) != Restriction.None);
        if (marked is null && open.Through is { } through and not IInstanceReferenceOperation)
        {
            Held outer = Of(through, open.Syntax, member);
            bool isTheLock = open.Resource.Path.Members.IsEmpty || outer.Holder.Is(open.Resource.Holder);
            return isTheLock ? outer : outer with { Inner = open.Resource.Holder };
        }

        string name = (marked ?? open.Resource.Holder)?.Name ?? open.Pair.Name.Trim('\'');
        return new(name, member.Facts.Locks.Of(marked), open.Syntax.GetLocation()) { Holder = marked ?? open.Resource.Holder };
    }

    /// <summary>The field of its own type that a property or a method only returns, or returns an element of.</summary>
    private static ISymbol? Forwarded(ISymbol member, SourceBodies sources) =>
        sources.ValueOf(member, CancellationToken.None) is { } value
            && ((value as ElementAccessExpressionSyntax)?.Expression ?? value) is IdentifierNameSyntax name
            ? member.ContainingType.OriginalDefinition.GetMembers(name.Identifier.ValueText).OfType<IFieldSymbol>().FirstOrDefault()
            : null;

    /// <summary>A transaction that cannot be disposed is live until its last use.</summary>
    private static bool IsLive(Site open, SyntaxNode at, Member member) =>
        !open.Pair.IsTransaction || open.Operation.Type.IsDisposable()
        || (open.Variable is { } variable && member.UsesOf(variable).Any(use => use.Syntax.SpanStart >= at.Span.End));
}
