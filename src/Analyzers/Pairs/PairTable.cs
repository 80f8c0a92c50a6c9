using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Pairs;

/// <summary>The pairs whose types one compilation knows, looked up by the member that an operation uses.</summary>
internal sealed class PairTable
{
    private readonly Dictionary<string, List<(INamedTypeSymbol[] Types, Half Half)>> _byName = [], _owned = [];
    private readonly Dictionary<string, INamedTypeSymbol[]> _types = [];
    private readonly Compilation _compilation;
    private readonly AttributedPairs? _attributed;

    public PairTable(SourceBodies sources, ImmutableArray<PairDefinition> lines, LibraryUse library)
    {
        (_compilation, Library) = (sources.Compilation, library);
        Pair[] pairs =
        [
            .. lines.Where(line => Resolve(line.Open.Type).Length > 0)
                .Select(line => PartialNames.WithFullClose(line, _compilation))
                .GroupBy(line => line.Open)
                .GroupBy(open => IdentityOf(open.First()), (identity, opens) => Declare(identity, [.. opens])),
        ];
        if (Uses(LibraryUse.PairMarks))
            _attributed = new(sources, Array.FindAll(pairs, pair => pair.Has(PairOptions.Strict)));
    }

    public LibraryUse Library { get; }

    /// <summary>A body that spells none of these names opens no listed pair.</summary>
    public HashSet<string> Triggers { get; } = [];

    /// <summary>Every listed half, with the name of its member and the type that has it.</summary>
    public IEnumerable<(string Name, INamedTypeSymbol Type, Half Half)> Halves =>
        from named in _byName
        from each in named.Value
        from type in each.Types
        select (named.Key, type, each.Half);

    public bool Uses(LibraryUse parts) => (Library & parts) != 0;

    public IReadOnlyList<Half> HalvesOf(IOperation operation) =>
        Find(operation, _byName) ?? (operation is IInvocationOperation call ? _attributed?.HalvesOf(call.TargetMethod) : null) ?? [];

    /// <summary>
    /// The pairs that are <see cref="PairOptions.Owned"/> are followed only within a body,
    /// so all else here leaves them out.
    /// </summary>
    public IReadOnlyList<Half> OwnedHalvesOf(IOperation operation) => Find(operation, _owned) ?? [];

    public IEnumerable<string> OwnedNames(Role role) =>
        _owned.Where(named => named.Value.Exists(each => each.Half.Role == role)).Select(named => named.Key);

    /// <summary>Whether a line speaks for the member, be it one of the catalogue's that has been switched off.</summary>
    public bool IsListed(IOperation operation) =>
        HalvesOf(operation).Count > 0
        || OwnedHalvesOf(operation).Count > 0
        || (MemberOf(operation) is { } member && Catalogue.Lists(member));

    /// <summary>The halves that a method group can be.</summary>
    public IEnumerable<Half> HalvesOf(IMethodSymbol method, ITypeSymbol? receiver) =>
        _byName.TryGetValue(method.Name, out List<(INamedTypeSymbol[] Types, Half Half)>? candidates)
            ? candidates
                .Where(each => IsAnyOf(method.ContainingType, each.Types) || IsAnyOf(receiver, each.Types))
                .Select(each => each.Half)
            : _attributed?.HalvesOf(method) ?? [];

    public IEnumerable<Pair> PairsOf(ITypeSymbol type) => _byName.Values.SelectMany(halves => halves)
        .Where(each => IsAnyOf(type, each.Types))
        .Select(each => each.Half.Pair)
        .Distinct();

    /// <summary>Whether the method is itself a half, so that its own body is unbalanced by design.</summary>
    public bool IsHalf(IMethodSymbol method) =>
        (_byName.TryGetValue(method.DisplayName(), out List<(INamedTypeSymbol[] Types, Half Half)>? candidates)
            && candidates.Exists(each => IsAnyOf(method.ContainingType, each.Types)))
        || _attributed?.HalvesOf(method) is { Count: > 0 };

    private static ISymbol? MemberOf(IOperation operation) => operation switch
    {
        IInvocationOperation call => call.TargetMethod,
        IPropertyReferenceOperation property => property.Property,
        IFieldReferenceOperation field => field.Field,
        _ => null,
    };

    private static List<Half>? Find(IOperation operation, Dictionary<string, List<(INamedTypeSymbol[] Types, Half Half)>> byName)
    {
        if (MemberOf(operation) is not { } member)
            return null;
        if (!byName.TryGetValue(member.Name, out List<(INamedTypeSymbol[] Types, Half Half)>? candidates))
            return null;
        List<Half>? found = null;
        ITypeSymbol? receiver = member is IMethodSymbol { IsExtensionMethod: true }
            ? operation.Arguments().FirstOrDefault()?.Value.Type
            : operation.Instance()?.Type;
        foreach ((INamedTypeSymbol[] types, Half half) in candidates)
        {
            if (Fits(half, operation) && (IsAnyOf(member.ContainingType, types) || IsAnyOf(receiver, types)))
                (found ??= []).Add(half);
        }

        return found;
    }

    /// <summary>A field or a property is a close only where it is written, and anything else only where it is read.</summary>
    private static bool Fits(Half half, IOperation operation) => operation switch
    {
        IInvocationOperation => true,
        IFieldReferenceOperation when half.Role is Role.Open or Role.Close && !half.Pair.Has(PairOptions.Value) => false,
        _ => operation.IsOverwritten() == (half.Role == Role.Close),
    };

    private static bool IsAnyOf(ITypeSymbol? type, INamedTypeSymbol[] wanted)
    {
        // A member of an extension block belongs to a nameless type inside the class that declares it.
        if (type is { Name: "", ContainingType: { } declaring })
            type = declaring;
        foreach (INamedTypeSymbol each in wanted)
        {
            if (type is ITypeParameterSymbol || each.TypeKind == TypeKind.Interface)
            {
                if (type?.AndSupertypes().Any(super => super.OriginalDefinition.Is(each)) == true)
                    return true;
                continue;
            }

            for (ITypeSymbol? super = type; super is not null; super = super.BaseType)
            {
                if (super.OriginalDefinition.Is(each))
                    return true;
            }
        }

        return false;
    }

    private static string DefaultName(PairDefinition line) =>
        $"'{line.Open.Type.Substring(line.Open.Type.LastIndexOf('.') + 1)}.{line.Open.Member}'";

    /// <summary>Equal for the opens of one pair.</summary>
    private static string IdentityOf(PairDefinition first)
    {
        if ((first.Options & PairOptions.Value) != 0)
            return first.Name ?? first.Open.ToString();
        return ((first.Options & PairOptions.Scope) != 0 ? first.Open : first.Close).ToString();
    }

    private Pair Declare(string identity, IGrouping<MemberName, PairDefinition>[] opens)
    {
        PairDefinition first = opens[0].First();
        bool isSetting = (first.Options & PairOptions.Value) != 0;
        ImmutableList<PairDefinition> lines = opens.SelectMany(open => open).ToImmutableList();
        Pair pair = new(first.Name ?? DefaultName(first), isSetting ? identity : first.Open.Type, lines);
        foreach (IGrouping<MemberName, PairDefinition> open in opens)
        {
            PairOptions options = open.Aggregate(PairOptions.None, (all, line) => all | line.Options);
            Register(open.Key, new(Role.Open, pair, open.First() with { Options = options }));
        }

        foreach (PairDefinition line in lines)
        {
            // A scope object is followed from its open. Any other IDisposable has nothing to do with the pair.
            if ((line.Options & PairOptions.Scope) == 0 || line.Close.Type != "System.IDisposable")
                Register(line.Close, new(Role.Close, pair, line));
            foreach (string query in line.Held.Concat(line.Free))
                Register(line.Open with { Member = query }, new(line.Held.Contains(query) ? Role.Held : Role.Free, pair, line));
            if (!pair.Has(PairOptions.Owned))
                Triggers.Add(isSetting ? line.Close.Member : line.Open.Member);
            if (pair.Has(PairOptions.Strict))
                Triggers.Add(line.Close.Member);
        }

        return pair;
    }

    private void Register(MemberName member, Half half)
    {
        INamedTypeSymbol[] types = Resolve(member.Type);
        Dictionary<string, List<(INamedTypeSymbol[] Types, Half Half)>> byName = half.Pair.Has(PairOptions.Owned) ? _owned : _byName;
        if (!byName.TryGetValue(member.Member, out List<(INamedTypeSymbol[] Types, Half Half)>? halves))
            byName[member.Member] = halves = [];
        if (!halves.Exists(each => each.Types == types && each.Half.Role == half.Role && each.Half.Pair == half.Pair))
            halves.Add((types, half));
    }

    private INamedTypeSymbol[] Resolve(string type)
    {
        if (!_types.TryGetValue(type, out INamedTypeSymbol[]? found))
            _types[type] = found = TypeNames.Resolve(_compilation, type).ToArray();
        return found;
    }
}
