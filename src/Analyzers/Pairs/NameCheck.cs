namespace GfpScopes.Analyzers.Pairs;

/// <summary>Finds the lines of a pairs file that are well formed, but name something that does not exist.</summary>
internal static class NameCheck
{
    public static IEnumerable<PairsProblem> Problems(PairsFile file, Compilation compilation, CancellationToken cancellation)
    {
        foreach (PairLine line in file.Pairs)
        {
            cancellation.ThrowIfCancellationRequested();
            if (Problem(line.Definition, compilation) is { } problem)
                yield return new(problem, line.Span);
        }
        foreach (OffLine line in file.SwitchedOff)
        {
            cancellation.ThrowIfCancellationRequested();
            if (!Catalogue.Named(line.Name).Any())
                yield return new(NotBuiltIn(line.Name), line.Span);
        }
    }

    private static string? Problem(PairDefinition pair, Compilation compilation)
    {
        bool needsMethods = (pair.Options & PairOptions.Value) == 0;
        return Problem(pair.Open, needsMethods, compilation)
            ?? Problem(pair.Close, needsMethods, compilation)
            ?? pair.Held.Concat(pair.Free)
                .Select(test => Problem(pair.Open with { Member = test }, needsMethod: false, compilation))
                .FirstOrDefault(problem => problem is not null);
    }

    private static string? Problem(MemberName name, bool needsMethod, Compilation compilation)
    {
        // One file can serve many projects, so a type that this one does not reference is no error.
        INamedTypeSymbol[] types = TypeNames.Resolve(compilation, name.Type).SelectMany(WithAncestors).ToArray();
        if (types.Length == 0 || Array.Exists(types, type => type.TypeKind == TypeKind.Error))
            return null;

        ISymbol[] members = types.SelectMany(type => type.GetMembers(name.Member)).ToArray();
        if (members.Length == 0)
        {
            IEnumerable<string> known = types.SelectMany(type => type.GetMembers())
                .Where(member => member.CanBeReferencedByName && member is not ITypeSymbol)
                .Select(member => member.Name).Distinct();
            string advice = Spelling.Nearest(name.Member, known) is { } nearest
                ? $"did you mean '{nearest}'?"
                : "check the name, and name an extension method by the class that declares it";
            return $"{Spelling.Quote(name.Type)} has no member {Spelling.Quote(name.Member)}; {advice}";
        }
        if (Array.TrueForAll(members, member => member is ITypeSymbol))
            return $"{Spelling.Quote(name.ToString())} is a type; name one of its members";
        if (needsMethod && !Array.Exists(members, member => member is IMethodSymbol))
            return $"{Spelling.Quote(name.ToString())} is not a method; add 'value' if it is a setting that is saved and written back";
        return null;
    }

    private static IEnumerable<INamedTypeSymbol> WithAncestors(INamedTypeSymbol type)
    {
        for (INamedTypeSymbol? ancestor = type; ancestor is not null; ancestor = ancestor.BaseType)
            yield return ancestor;
        foreach (INamedTypeSymbol implemented in type.AllInterfaces)
            yield return implemented;
    }

    private static string NotBuiltIn(string name)
    {
        string[] known = Catalogue.Pairs.SelectMany(line => new[] { line.Open.Type, line.Open.ToString(), line.Close.ToString() }).Distinct().ToArray();
        string? nearest = Array.Find(known, full => full.EndsWith("." + name, StringComparison.OrdinalIgnoreCase)) ?? Spelling.Nearest(name, known);
        return $"No built-in pair is named by {Spelling.Quote(name)}; "
            + (nearest is null ? "to switch off a pair of your own, remove its line" : $"did you mean '{nearest}'?");
    }
}
