using GfpScopes.Analyzers.Masks;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Reclaim;

/// <summary>A lock or a transaction that is held.</summary>
/// <param name="Name">As the source spells it.</param>
/// <param name="Needs">The scope that allocations need under it; none if reclaim is not said to take it.</param>
/// <param name="TakenAt">Where it was taken, unless the caller did that.</param>
internal sealed record Held(string Name, Restriction Needs, SyntaxNode? TakenAt);

/// <summary>Tells which locks and transactions a body holds at a call.</summary>
internal static class CriticalSections
{
    /// <summary>Outermost first.</summary>
    public static IEnumerable<Held> At(Body body, CallFacts call, CallPath path)
    {
        SyntaxNode at = call.Operation.Syntax;
        IEnumerable<Held> statements = StatementsAround(body, at)
            .Where(statement => !path.Dropped.Any(close => close.Resource.Receiver.Variable().Is(statement.LockedValue.Variable())))
            .Select(statement => Of(statement.LockedValue, statement.LockedValue.Syntax, body.Member));
        IEnumerable<Held> pairs = path.Locks.Where(open => IsLive(open, at, body.Member)).Select(open => Of(open, body.Member));
        return statements.Concat(pairs).OrderBy(held => held.TakenAt!.SpanStart);
    }

    /// <summary>The transactions that the body is given.</summary>
    public static IEnumerable<Held> Given(Body body) =>
        ((body.Owner as IMethodSymbol)?.Parameters ?? ImmutableArray<IParameterSymbol>.Empty)
            .Where(parameter => parameter.RefKind != RefKind.Out)
            .Select(parameter => new Held(parameter.Name, Allocations.NeededUnder(parameter.Type), null))
            .Where(held => held.Needs != Restriction.None);

    public static IEnumerable<ILockOperation> StatementsAround(Body body, SyntaxNode node) =>
        body.LockStatements.Where(statement => statement.Body.Syntax.Span.Contains(node.Span));

    public static Held Of(Site open, Member member) => open.Pair.IsTransaction
        ? new(open.Variable?.Name ?? open.Pair.Name, Allocations.NeededUnder(open.Operation.Type), open.Syntax)
        : open.Resource.Receiver is { } receiver ? Of(receiver, open.Syntax, member) : new(open.Pair.Name.Trim('\''), Restriction.None, open.Syntax);

    public static Held Of(IOperation locked, SyntaxNode takenAt, Member member)
    {
        Restriction marked = Allocations.NeededUnder(Holder(locked, member));
        return new(locked.Unwrap().Syntax.ToString(), marked != Restriction.None ? marked : Allocations.NeededUnder(locked.Unwrap().Type), takenAt);
    }

    /// <summary>The field or property that holds a lock, also through a local or a property that names it, or an index into it.</summary>
    public static ISymbol? Holder(IOperation? locked, Member? member)
    {
        for (int hops = 0; hops < 8; hops++)
        {
            switch (locked?.Unwrap())
            {
                case ILocalReferenceOperation local:
                    locked = member?.SoleValueOf(local.Local);
                    break;
                case IArrayElementReferenceOperation element:
                    locked = element.ArrayReference;
                    break;
                case IPropertyReferenceOperation { Property.IsIndexer: true } or IPropertyReferenceOperation { Property.Name: "SyncRoot", Instance: not (null or IInstanceReferenceOperation) }
                    when !Allocations.IsReclaimLock(((IPropertyReferenceOperation)locked.Unwrap()).Property):
                    locked = locked.Unwrap().Instance();
                    break;
                case IPropertyReferenceOperation { Property: { } property } when !Allocations.IsReclaimLock(property) && Forwarded(property) is { } field:
                    return field;
                default:
                    return locked.Variable() is IParameterSymbol ? null : locked.Variable();
            }
        }

        return null;
    }

    /// <summary>The field of its own type that a property only returns.</summary>
    private static ISymbol? Forwarded(IPropertySymbol property) => SourceBodies.ValueOf(property, CancellationToken.None) is IdentifierNameSyntax name
        ? property.ContainingType.OriginalDefinition.GetMembers(name.Identifier.ValueText).OfType<IFieldSymbol>().FirstOrDefault()
        : null;

    /// <summary>A transaction that cannot be disposed is live until its last use.</summary>
    private static bool IsLive(Site open, SyntaxNode at, Member member) =>
        !open.Pair.IsTransaction || open.Operation.Type.IsDisposable()
        || (open.Variable is { } variable && member.UsesOf(variable).Any(use => use.Syntax.SpanStart >= at.Span.End));
}
