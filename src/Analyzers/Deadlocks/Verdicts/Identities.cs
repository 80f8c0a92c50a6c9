using GfpScopes.Analyzers.Effects;
using GfpScopes.Analyzers.Symbols;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>Tells where the class of a lock misleads: one class for two objects, or two classes for one.</summary>
internal sealed class Identities(SourceBodies sources)
{
    public bool AreTwoObjects(NamedLock one, NamedLock other) => AreApart(one.Path, other.Path) || AreInSiblings(one, other);

    /// <summary>Whether each of two members makes its object for itself.</summary>
    public bool AreTwoObjects(ISymbol? one, ISymbol? other) => !one.Is(other) && MakesItsOwn(one) && MakesItsOwn(other);

    /// <summary>Whether one of the two members is given the other's object.</summary>
    public bool MayBeOneObject(NamedLock one, NamedLock other) => MayBeGiven(one.Class, other.Class) || MayBeGiven(other.Class, one.Class);

    /// <summary>Whether an object holds its own lock, and takes that of one which was there before it was constructed.</summary>
    public bool GoesToOlderObject(Witness order) =>
        order is { Outer.Path: { Root: PathRoot.This, Members.Length: <= 1 }, Inner.Path: { Root: PathRoot.This, Members: [var link, ..] } }
        && order.Inner.Path.Members.Length == (order.Inner.Class is ITypeSymbol ? 1 : 2)
        && sources.ValuesOf(link, CancellationToken.None) is { Count: > 0 } values
        && values.TrueForAll(value => value.IsNull() || value.Variable() is IParameterSymbol { ContainingSymbol.Name: ".ctor" });

    /// <summary>A plain <c>object</c> that is passed in can only be there to share a lock.</summary>
    private bool MayBeGiven(ISymbol member, ISymbol source) =>
        member is IFieldSymbol or IPropertySymbol
        && sources.ValuesOf(member, CancellationToken.None).Exists(value => value.Variable() switch
        {
            IParameterSymbol passed => IsPlainObject(passed) && IsPlainObject(source),
            var given => source.Is(given),
        });

    private static bool IsPlainObject(ISymbol variable) => variable.VariableType()?.SpecialType == SpecialType.System_Object;

    /// <summary>Whether a base class makes the lock for each object, and no object can have both types.</summary>
    private bool AreInSiblings(NamedLock one, NamedLock other) =>
        (one.Keeper, other.Keeper) is ({ TypeKind: TypeKind.Class } first, { TypeKind: TypeKind.Class } second)
        && !first.IsKindOf(second)
        && !second.IsKindOf(first)
        && (MakesItsOwn(one.Class) || IsOnlyInitialized(one.Class));

    private bool IsOnlyInitialized(ISymbol member) =>
        sources.ValueOf(member, CancellationToken.None) is BaseObjectCreationExpressionSyntax
        && !sources.NamesAnywhere(member.Name, CancellationToken.None).Any(name => name.Assignment() is not null);

    /// <summary>Whether the locks are in objects that two different fields have each made for themselves.</summary>
    private bool AreApart(AccessPath one, AccessPath other) =>
        one.Members.Reverse().Zip(other.Members.Reverse(), (first, second) => (First: first, Second: second))
            .FirstOrDefault(both => !both.First.Is(both.Second)) is ({ } left, { } right)
        && AreTwoObjects(left, right);

    private bool MakesItsOwn(ISymbol? member) => new Origins(sources, CancellationToken.None).ClassesMadeFor(member) is not null;
}
