using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Pairs;

/// <summary>Completes the names in a pairs file that leave out a namespace.</summary>
internal static class PartialNames
{
    /// <summary>Reads the close of <c>Acme.Gate.Enter -> Gate.Leave</c> as C# would inside <c>Acme.Gate</c>.</summary>
    public static PairDefinition WithFullClose(PairDefinition line, Compilation compilation)
    {
        if (line.Close.Type == line.Open.Type || Exists(line.Close.Type))
            return line;
        string around = line.Open.Type;
        for (int end = around.Length; end > 0; end = around.LastIndexOf('.', end - 1))
        {
            string full = $"{around.Substring(0, end)}.{line.Close.Type}";
            if (Exists(full))
                return line with { Close = line.Close with { Type = full } };
        }

        return line;

        bool Exists(string type) => TypeNames.Resolve(compilation, type).Any();
    }

    /// <summary>The full name of a type in this project or the catalogue that ends in the given name and has the member.</summary>
    public static string? Suggest(MemberName name, Compilation compilation, CancellationToken cancel)
    {
        string simple = name.Type.Substring(name.Type.LastIndexOf('.') + 1);
        return compilation.GetSymbolsWithName(simple, SymbolFilter.Type, cancel).OfType<INamedTypeSymbol>()
            .Concat(Catalogue.Pairs.Select(line => line.Open.Type).Distinct().SelectMany(type => TypeNames.Resolve(compilation, type)))
            .Where(type => type.AndSupertypes().Any(each => !each.GetMembers(name.Member).IsEmpty))
            .Select(TypeNames.Of)
            .Where(full => full.EndsWith("." + name.Type, StringComparison.Ordinal))
            .OrderBy(full => full, StringComparer.Ordinal)
            .Select(full => $"{full}.{name.Member}")
            .FirstOrDefault();
    }
}
