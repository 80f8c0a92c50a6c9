using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Pairs;

/// <summary>Finds the lines of a pairs file that are well formed, but name something that does not exist.</summary>
internal sealed class NameCheck(Compilation compilation, CancellationToken cancellation)
{
    private readonly SourceBodies _sources = new(compilation);

    // Gathered from every assembly, and so only once a type turns out to lack a member.
    private ILookup<string, IMethodSymbol>? _extensions;

    public IEnumerable<PairsProblem> Problems(PairsFile file)
    {
        foreach (PairLine line in file.Pairs)
        {
            cancellation.ThrowIfCancellationRequested();
            if ((UnknownType(line.Definition, file) ?? Problem(Complete(line.Definition))) is { } problem)
                yield return new(problem, line.Span);
        }
        foreach (OffLine line in file.SwitchedOff)
        {
            cancellation.ThrowIfCancellationRequested();
            if (!Catalogue.Named(line.Name).Any())
                yield return new(NotBuiltIn(line.Name), line.Span);
        }
    }

    private PairDefinition Complete(PairDefinition line) => PartialNames.WithFullClose(line, compilation);

    private bool IsKnown(MemberName name) => TypeNames.Resolve(compilation, name.Type).Any();

    /// <summary>One file can serve many projects, so a type that this one lacks is an error only where the line was meant for it.</summary>
    private string? UnknownType(PairDefinition line, PairsFile file)
    {
        bool HasKnownClose(PairDefinition other) => other.Open == line.Open && IsKnown(Complete(other).Close);

        MemberName unknown = IsKnown(line.Open) ? Complete(line).Close : line.Open;
        if (IsKnown(unknown))
            return null;
        string problem = $"There is no type {Spelling.Quote(unknown.Type)}";
        if (PartialNames.Suggest(unknown, compilation, cancellation) is { } full)
            return $"{problem}; did you mean '{full}'?";
        bool canNeverClose = IsKnown(line.Open) && !file.Pairs.Select(other => other.Definition).Concat(Catalogue.Pairs).Any(HasKnownClose);
        return canNeverClose
            ? $"{problem}, so nothing closes {Spelling.Quote(line.Open.ToString())}; write the close with its namespace"
            : null;
    }

    private string? Problem(PairDefinition pair)
    {
        bool needsMethods = (pair.Options & PairOptions.Value) == 0;
        return Problem(pair.Open, needsMethods)
            ?? Problem(pair.Close, needsMethods)
            ?? pair.Held.Concat(pair.Free)
                .Select(test => Problem(pair.Open with { Member = test }, needsMethod: false))
                .FirstOrDefault(problem => problem is not null);
    }

    private string? Problem(MemberName name, bool needsMethod)
    {
        ITypeSymbol[] types = TypeNames.Resolve(compilation, name.Type).SelectMany(type => type.AndSupertypes()).ToArray();
        if (types.Length == 0 || Array.Exists(types, type => type.TypeKind == TypeKind.Error))
            return null;

        ISymbol[] members = types.SelectMany(type => type.GetMembers(name.Member)).Where(_sources.IsInSight).ToArray();
        if (Array.Exists(members, member => member is IMethodSymbol || (member is IPropertySymbol or IFieldSymbol && !needsMethod))
            || HasExtension(types, name.Member))
            return null;
        return members.FirstOrDefault() switch
        {
            null => $"{Spelling.Quote(name.Type)} has no member {Spelling.Quote(name.Member)}; {Advice(types, name.Member)}",
            IPropertySymbol or IFieldSymbol =>
                $"{Spelling.Quote(name.ToString())} is not a method; add 'value' if it is a setting that is saved and written back",
            ITypeSymbol => $"{Spelling.Quote(name.ToString())} is a type; name one of its members",
            _ => $"{Spelling.Quote(name.ToString())} is not a method, a property or a field, and only those can be followed",
        };
    }

    private bool HasExtension(ITypeSymbol[] types, string name)
    {
        _extensions ??= compilation.GlobalNamespace.AllTypes().SelectMany(ExtensionsIn).ToLookup(method => method.Name);
        return _extensions[name].Select(method => method.Parameters.FirstOrDefault()?.Type.OriginalDefinition)
            .Any(extended => extended is ITypeParameterSymbol || Array.Exists(types, type => type.OriginalDefinition.Is(extended)));
    }

    private IEnumerable<IMethodSymbol> ExtensionsIn(INamedTypeSymbol type)
    {
        cancellation.ThrowIfCancellationRequested();
        return type.MightContainExtensionMethods
            ? _sources.MembersOf(type).OfType<IMethodSymbol>().Where(method => method.IsExtensionMethod)
            : [];
    }

    private string Advice(ITypeSymbol[] types, string missing)
    {
        IEnumerable<string> known = types.SelectMany(_sources.MembersOf)
            .Where(member => member is IMethodSymbol or IPropertySymbol or IFieldSymbol && member.CanBeReferencedByName)
            .Select(member => member.Name).Distinct();
        return Spelling.Nearest(missing, known) is { } nearest
            ? $"did you mean '{nearest}'?"
            : "name a method, property or field that this project can see";
    }

    private static string NotBuiltIn(string name)
    {
        string[] known = Catalogue.Pairs.SelectMany(line => new[] { line.Open.Type, line.Open.ToString(), line.Close.ToString() })
            .Distinct()
            .ToArray();
        string? nearest = Array.Find(known, full => full.EndsWith("." + name, StringComparison.OrdinalIgnoreCase))
            ?? Spelling.Nearest(name, known);
        return $"No built-in pair is named by {Spelling.Quote(name)}; "
            + (nearest is null ? "to switch off a pair of your own, remove its line" : $"did you mean '{nearest}'?");
    }
}
