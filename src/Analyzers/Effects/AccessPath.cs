using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Effects;

internal enum PathRoot
{
    This,

    /// <summary>A parameter or a local.</summary>
    Variable,

    /// <summary>No object: the first member is static, or the pair has no receiver.</summary>
    Static,

    /// <summary>Any other expression, such as <c>_stripes[i]</c>. It means something only in its own body.</summary>
    Expression,

    /// <summary>An object that a caller cannot name.</summary>
    Unknown,
}

/// <summary>Names an object by where to start and which members to follow, as in <c>this._table._lock</c>.</summary>
/// <param name="Root">Where it starts.</param>
/// <param name="Members">The fields and properties that follow.</param>
internal sealed record AccessPath(PathRoot Root, ImmutableArray<ISymbol> Members)
{
    /// <summary>A longer path would grow without end in a method that walks a linked structure.</summary>
    public const int MostMembers = 4;

    public static AccessPath None { get; } = new(PathRoot.Static, ImmutableArray<ISymbol>.Empty);

    /// <summary>The parameter or local that it starts at.</summary>
    public ISymbol? Variable { get; init; }

    /// <summary>Equal for every spelling of the expression that it starts at.</summary>
    public string? Expression { get; init; }

    /// <summary>The variable, field or property that holds the object, if one does.</summary>
    public ISymbol? Holder => Members.IsEmpty ? Variable : Members[^1];

    /// <summary>The same last member, on an object that is out of sight.</summary>
    public AccessPath Blurred() =>
        new(PathRoot.Unknown, Members.IsEmpty ? Members : ImmutableArray.Create(Members[^1]));

    public AccessPath Then(ImmutableArray<ISymbol> members) => this with { Members = Members.AddRange(members) };

    public bool Equals(AccessPath? other) => other is not null
        && Root == other.Root
        && Variable.Is(other.Variable)
        && Expression == other.Expression
        && Members.SequenceEqual(other.Members, SymbolEqualityComparer.Default);

    public override int GetHashCode() => (Root, Holder?.Name, Expression).GetHashCode();

    public override string ToString()
    {
        string? root = Root switch
        {
            PathRoot.This => "this",
            PathRoot.Variable => Variable!.Name,
            PathRoot.Static => Members.FirstOrDefault()?.ContainingType.Name,
            _ => "?",
        };
        return string.Join(".", Members.Select(member => member.Name).Prepend(root));
    }
}
