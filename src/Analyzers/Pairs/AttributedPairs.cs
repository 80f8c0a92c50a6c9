using System.Collections.Concurrent;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Pairs;

/// <summary>The pairs that <c>[Saves]</c> and <c>[Restores]</c> declare, found as their methods are met.</summary>
/// <param name="compilation">Its own assembly may declare the attributes.</param>
/// <param name="builtIn">The pairs that "nofs" and "noio" name.</param>
internal sealed class AttributedPairs(Compilation compilation, Pair[] builtIn)
{
    private const string Library = LibraryUses.Library;
    private const string Saves = "SavesAttribute";
    private const string Restores = "RestoresAttribute";

    private readonly ConcurrentDictionary<IAssemblySymbol, bool> _assemblies = new(SymbolEqualityComparer.Default);
    private readonly ConcurrentDictionary<IMethodSymbol, Half[]> _halves = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<string, Pair> _pairs = [];

    public IReadOnlyList<Half> HalvesOf(IMethodSymbol method)
    {
        if (!CanBeMarked(method))
            return [];
        method = method.OriginalDefinition;
        if (!_halves.TryGetValue(method, out Half[]? halves))
        {
            _halves[method] = halves = method.AndDeclarationsAbove()
                .Select(declared => Marks(declared).Select(mark => Declare(declared, mark)).ToArray())
                .FirstOrDefault(found => found.Length > 0) ?? [];
        }

        return halves;
    }

    private static IEnumerable<AttributeData> Marks(IMethodSymbol method) => method.GetAttributes().Where(attribute =>
        (attribute.AttributeClass.IsNamed(Library, Saves) || attribute.AttributeClass.IsNamed(Library, Restores)) && NameIn(attribute) is not null);

    private static string? NameIn(AttributeData mark) =>
        mark.ConstructorArguments.FirstOrDefault() is { Kind: TypedConstantKind.Primitive, Value: string name } ? name : null;

    private static bool IsOpen(AttributeData mark) => mark.AttributeClass!.Name == Saves;

    private static PairDefinition LineFor(IMethodSymbol? open, IMethodSymbol? close, AttributeData? mark)
    {
        IEnumerable<TypedConstant> given = mark?.ConstructorArguments.Skip(1).Concat(mark.NamedArguments.Select(named => named.Value)) ?? [];
        IEnumerable<object?> options = given.SelectMany(option => option.Kind != TypedConstantKind.Array ? [option] : option.IsNull ? [] : option.Values.ToArray()).Select(option => option.Value);
        return PairsFileParser.WithOptions(new(Name(open), Name(close), PairOptions.None), string.Join(" ", options));

        static MemberName Name(IMethodSymbol? method) => method is null ? new("", "") : new(TypeNames.Of(method.ContainingType), method.Name);
    }

    /// <summary>Whether a symbol can carry our attributes. Decoding those of the whole framework would be slow.</summary>
    private bool CanBeMarked(ISymbol symbol)
    {
        if (symbol.ContainingAssembly is not { } assembly)
            return false;
        if (ReferenceEquals(assembly, compilation.Assembly))
            return true;
        if (!_assemblies.TryGetValue(assembly, out bool can))
            _assemblies[assembly] = can = LibraryUses.IsKnownTo(assembly);
        return can;
    }

    private Half Declare(IMethodSymbol method, AttributeData mark)
    {
        string name = NameIn(mark)!;
        Role role = IsOpen(mark) ? Role.Open : Role.Close;
        PairOptions level = name.ToUpperInvariant() switch { "NOFS" => PairOptions.NoFs, "NOIO" => PairOptions.NoIo, _ => PairOptions.None };
        PairDefinition own = IsOpen(mark) ? LineFor(method, null, mark) : LineFor(null, method, null);
        if (Array.Find(builtIn, each => each.Has(level)) is { } scope)
            return new(role, scope, own) { IsAttributed = true };

        // The other half is usually in the same type, and the pair's options stand on its open.
        var halves = method.ContainingType.GetMembers().OfType<IMethodSymbol>()
            .SelectMany(Marks, (member, each) => (Method: member, Mark: each)).Where(each => NameIn(each.Mark) == name).ToList();
        var closes = halves.Where(each => !IsOpen(each.Mark)).Select(each => each.Method).DefaultIfEmpty().ToList();
        lock (_pairs)
        {
            if (!_pairs.TryGetValue(name, out Pair? pair))
                _pairs[name] = pair = new($"'{name}'", TypeNames.Of(method.ContainingType));
            foreach ((IMethodSymbol? open, AttributeData? options) in halves.Where(each => IsOpen(each.Mark)).DefaultIfEmpty())
            {
                foreach (PairDefinition line in closes.Select(close => LineFor(open, close, options)))
                {
                    if (!pair.Definitions.Exists(known => known.Open == line.Open && known.Close == line.Close))
                        pair.Add(line);
                }
            }

            return new(role, pair, own) { IsAttributed = true };
        }
    }
}
