using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Pairs;

/// <summary>One <c>[Saves]</c> or <c>[Restores]</c> attribute.</summary>
/// <param name="Method">The method that has it.</param>
/// <param name="Name">The pair's name.</param>
/// <param name="Role">Whether it opens or closes.</param>
/// <param name="Options">The options, as a pairs file would spell them.</param>
internal sealed record Mark(IMethodSymbol Method, string Name, Role Role, string Options)
{
    public static IEnumerable<Mark> On(IMethodSymbol method)
    {
        foreach (AttributeData attribute in method.GetAttributes())
        {
            bool opens = attribute.AttributeClass.IsNamed(LibraryUses.Library, "SavesAttribute");
            bool closes = attribute.AttributeClass.IsNamed(LibraryUses.Library, "RestoresAttribute");
            if ((opens || closes) && attribute.ConstructorArguments is [{ Kind: TypedConstantKind.Primitive, Value: string name }, ..])
                yield return new(method, name, opens ? Role.Open : Role.Close, opens ? OptionsIn(attribute) : "");
        }
    }

    /// <summary>The line that a pairs file would have for two halves, either of which may be unknown.</summary>
    public static PairDefinition LineFor(Mark? open, Mark? close) =>
        PairsFileParser.WithOptions(new(NameOf(open), NameOf(close), PairOptions.None), open?.Options ?? "");

    private static MemberName NameOf(Mark? half) =>
        half is null ? new("", "") : new(TypeNames.Of(half.Method.ContainingType), half.Method.Name);

    private static string OptionsIn(AttributeData attribute)
    {
        IEnumerable<TypedConstant> given = attribute.ConstructorArguments.Skip(1)
            .Concat(attribute.NamedArguments.Select(named => named.Value))
            .Where(option => !option.IsNull)
            .SelectMany(option => option.Kind == TypedConstantKind.Array ? option.Values.ToArray() : [option]);
        return string.Join(" ", given.Select(option => option.Value));
    }
}
