using System.Collections.Concurrent;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Pairs;

/// <summary>
/// The pairs that <c>[Saves]</c> and <c>[Restores]</c> declare. A type that has both halves of a name has a pair of
/// its own. A type with only one half joins the pair of a related type, or else the other lone halves of that name.
/// </summary>
/// <param name="sources">Its own assembly may declare the attributes.</param>
/// <param name="builtIn">The pairs that "nofs" and "noio" name.</param>
internal sealed class AttributedPairs(SourceBodies sources, Pair[] builtIn)
{
    private readonly ConcurrentDictionary<IAssemblySymbol, bool> _assemblies = new(SymbolEqualityComparer.Default);
    private readonly ConcurrentDictionary<IMethodSymbol, Half[]> _halves = new(SymbolEqualityComparer.Default);
    private readonly ConcurrentDictionary<(ITypeSymbol, string), Pair?> _ownPairs = new();
    private readonly ConcurrentDictionary<string, Pair> _sharedPairs = new();

    public IReadOnlyList<Half> HalvesOf(IMethodSymbol method) =>
        CanBeMarked(method.ContainingAssembly) ? _halves.GetOrAdd(method.OriginalDefinition, Find) : [];

    private static bool HasBothHalves(IEnumerable<Mark> marks) => marks.Select(mark => mark.Role).Distinct().Count() == 2;

    private static Pair Join(Mark[] marks)
    {
        IEnumerable<PairDefinition> lines =
            from open in marks.Where(mark => mark.Role == Role.Open).DefaultIfEmpty()
            from close in marks.Where(mark => mark.Role == Role.Close).DefaultIfEmpty()
            select Mark.LineFor(open, close);
        return new($"'{marks[0].Name}'", TypeNames.Of(marks[0].Method.ContainingType), lines.Distinct().ToImmutableList());
    }

    /// <summary>Whether an assembly can carry our attributes. Decoding those of the whole framework would be slow.</summary>
    private bool CanBeMarked(IAssemblySymbol? assembly) => assembly is not null
        && (ReferenceEquals(assembly, sources.Compilation.Assembly) || _assemblies.GetOrAdd(assembly, LibraryUses.IsKnownTo));

    private Half[] Find(IMethodSymbol method) => method.AndDeclarationsAbove()
        .Select(declared => Mark.On(declared.OriginalDefinition).Select(HalfFor).ToArray())
        .FirstOrDefault(found => found.Length > 0) ?? [];

    private Half HalfFor(Mark mark)
    {
        PairOptions level = mark.Name.ToUpperInvariant() switch
        {
            "NOFS" => PairOptions.NoFs,
            "NOIO" => PairOptions.NoIo,
            _ => PairOptions.None,
        };
        Pair pair = Array.Find(builtIn, each => each.Has(level))
            ?? RelatedTypes(mark.Method).Select(type => OwnPairOf(type, mark.Name)).FirstOrDefault(own => own is not null)
            ?? _sharedPairs.GetOrAdd(mark.Name, _ => SharedPair(mark));
        PairDefinition line = mark.Role == Role.Open ? Mark.LineFor(mark, null) : Mark.LineFor(null, mark);
        return new(mark.Role, pair, line) { IsAttributed = true };
    }

    /// <summary>Interfaces and base types come first, so that a type which repeats their attributes shares their pair.</summary>
    private static IEnumerable<ITypeSymbol> RelatedTypes(IMethodSymbol half) =>
        new ITypeSymbol?[] { half.ContainingType, half.ContainingType.ContainingType, half.Parameters.FirstOrDefault()?.Type }
            .OfType<ITypeSymbol>()
            .SelectMany(type => type.AndSupertypes().Reverse());

    private Pair? OwnPairOf(ITypeSymbol type, string name) => _ownPairs.GetOrAdd(
        (type.OriginalDefinition, name),
        _ => MarksIn(type.OriginalDefinition, name).ToArray() is var marks && HasBothHalves(marks) ? Join(marks) : null);

    private Pair SharedPair(Mark asked)
    {
        Compilation compilation = sources.Compilation;
        Mark[][] byType =
        [
            .. compilation.SourceModule.ReferencedAssemblySymbols.Prepend(compilation.Assembly)
                .Where(CanBeMarked)
                .SelectMany(assembly => assembly.GlobalNamespace.AllTypes().Where(sources.IsInSight))
                .Select(type => MarksIn(type, asked.Name).ToArray())
                .Where(marks => marks.Length > 0)
                .OrderBy(marks => TypeNames.Of(marks[0].Method.ContainingType), StringComparer.Ordinal),
        ];
        Mark[] lone = [.. byType.Where(marks => !HasBothHalves(marks)).SelectMany(marks => marks).DefaultIfEmpty(asked)];
        if (!HasBothHalves(lone) && byType.Where(HasBothHalves).ToArray() is [var only])
            return RelatedTypes(only[0].Method).Select(type => OwnPairOf(type, asked.Name)).First(own => own is not null)!;
        return Join(lone);
    }

    private IEnumerable<Mark> MarksIn(ITypeSymbol type, string name) => CanBeMarked(type.ContainingAssembly)
        ? sources.MembersOf(type).OfType<IMethodSymbol>().SelectMany(Mark.On).Where(mark => mark.Name == name)
        : [];
}
