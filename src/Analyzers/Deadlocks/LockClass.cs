using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>
/// All the locks that one field or property keeps, or the instances of a type for <c>lock (this)</c>.
/// It has the member's name, which syntax and symbols both give.
/// </summary>
/// <param name="Type">The definition of the type.</param>
/// <param name="Member">The name of the member or the parameter. Empty for the type's own instances.</param>
internal sealed record LockClass(ITypeSymbol Type, string Member)
{
    /// <summary>The position of a method's parameter, which stands for whatever lock a caller passes.</summary>
    public int? Argument { get; init; }

    /// <summary>A parameter of a constructor is as good as a field, as that of a primary one is kept.</summary>
    public static LockClass? Of(ISymbol? holder) => holder switch
    {
        ITypeSymbol type => new(type.OriginalDefinition, ""),
        null or { ContainingType: null } => null,
        IParameterSymbol { ContainingSymbol: not IMethodSymbol { MethodKind: MethodKind.Constructor } } parameter =>
            new(holder.ContainingType.OriginalDefinition, holder.Name) { Argument = parameter.Ordinal },
        _ => new(holder.ContainingType.OriginalDefinition, holder.Name),
    };

    public bool Is(ISymbol? holder) => this == Of(holder);

    public bool Equals(LockClass? other) =>
        other is not null && Member == other.Member && Argument == other.Argument && Type.Is(other.Type);

    public override int GetHashCode() => (Member.Length == 0 ? Type.Name : Member).GetHashCode();
}
