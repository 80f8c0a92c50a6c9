using System.Text;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Pairs.Tests;

public class CatalogueTests
{
    private static readonly Compilation Real = Compilations.Create("", Libraries.All);

    // Added after the release of ImGui.NET that the tests restore.
    private static readonly string[] NewerImGui = ["PushStyleVarX", "PushStyleVarY", "PushItemFlag", "BeginItemTooltip"];

    // Unity publishes no package of its assemblies.
    public static IEnumerable<object[]> CheckableLines => Catalogue.Pairs
        .Where(pair => !pair.Open.Type.StartsWith("Unity", StringComparison.Ordinal) && !NewerImGui.Contains(pair.Open.Member))
        .Select(pair => new object[] { Spell(pair) });

    [Fact]
    public void Every_line_parses_has_a_name_and_stands_once()
    {
        Assert.Empty(Catalogue.Read().Problems);
        Assert.All(Catalogue.Pairs, pair => Assert.NotNull(pair.Name));
        Assert.Equal(Catalogue.Pairs.Length, Catalogue.Pairs.DistinctBy(Spell).Count());
    }

    [Theory]
    [MemberData(nameof(CheckableLines))]
    public void The_line_fits_the_real_assembly(string line)
    {
        PairDefinition pair = Catalogue.Pairs.Single(pair => Spell(pair) == line);
        IMethodSymbol[] opens = Methods(pair.Open, property => property.GetMethod), closes = Methods(pair.Close, property => property.SetMethod);

        Assert.NotEmpty(opens);
        Assert.NotEmpty(closes);
        if (Has(pair, PairOptions.Token))
            Assert.All(opens, open => Assert.Contains(closes, close => Takes(close, open.ReturnType)));
        if (Has(pair, PairOptions.Value))
            Assert.All(opens, open => Assert.Contains(closes, close => Takes(close, open.ReturnType) || close.Parameters.IsEmpty));
        if (Has(pair, PairOptions.Owned))
            Assert.All(opens, open => Assert.Contains(closes, close => Takes(close, open.ReturnType) || close.ContainingType.Is(open.ReturnType)));
        if (pair.Unless is { } flag)
            Assert.Contains(opens.SelectMany(open => open.Parameters), parameter => parameter.Type.GetMembers(flag).Any());
        if (Has(pair, PairOptions.Scope))
            Assert.All(opens, open => Assert.Contains(pair.Close.Type, ResultOf(open).AndSupertypes().Cast<INamedTypeSymbol>().Select(TypeNames.Of)));
        if (Has(pair, PairOptions.Try))
            Assert.All(opens, open => Assert.True(TellsSuccess(open), $"{open} cannot say that it failed"));
        if (Has(pair, PairOptions.Timed))
            Assert.All(opens.Where(TakesTimeout).DefaultIfEmpty(), open => Assert.True(open is not null && TellsSuccess(open)));
        if (Has(pair, PairOptions.Lock) && !Has(pair, PairOptions.Try | PairOptions.Timed))
            Assert.DoesNotContain(opens, open => open.ReturnType.SpecialType == SpecialType.System_Boolean);
        foreach (string test in pair.Held.Concat(pair.Free))
            Assert.Contains(Methods(pair.Open with { Member = test }, property => property.GetMethod), getter => getter.ReturnType.Name is "Boolean" or "Int32" or "Int64");
        if (pair.AcquiredOn is { } exception)
            Assert.NotEmpty(TypeNames.Resolve(Real, $"{opens[0].ContainingNamespace}.{exception}"));
    }

    [Fact]
    public void Every_push_of_ImGui_is_listed()
    {
        IEnumerable<string> pushes = TypeNames.Resolve(Real, "ImGuiNET.ImGui").Single().MemberNames.Where(name => name.StartsWith("Push", StringComparison.Ordinal));

        Assert.Empty(pushes.Except(Catalogue.Pairs.Select(pair => pair.Open.Member)));
    }

    [Fact]
    public void The_page_lists_every_pair_as_the_catalogue_has_it()
    {
        string[] page = File.ReadAllLines(Path.Combine(AppContext.BaseDirectory, "docs", "catalogue.md"));

        string listed = string.Join('\n', page.Where(line => line.StartsWith("| `", StringComparison.Ordinal)));

        string expected = string.Join('\n', Catalogue.Pairs.Select(Row));
        Assert.True(listed == expected, $"The rows of docs/catalogue.md should be:\n{expected}\n");
    }

    [Fact]
    public void The_page_on_the_format_explains_every_option()
    {
        string page = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "docs", "pairs-file.md"));

        Assert.All(OptionParser.Flags.Keys, option => Assert.Contains($"| `{option}` |", page));
    }

    private static string Row(PairDefinition pair)
    {
        var options = new StringBuilder().AppendJoin(' ', OptionParser.Flags.Where(flag => Has(pair, flag.Value)).Select(flag => flag.Key))
            .AppendJoin("", pair.Held.Select(test => $" held={test}"))
            .AppendJoin("", pair.Free.Select(test => $" free={test}"))
            .Append(pair.AcquiredOn is null ? "" : $" acquired={pair.AcquiredOn}")
            .Append(pair.Unless is null ? "" : $" unless={pair.Unless}");
        return $"| `{pair.Open}` | `{(pair.Close.Type == pair.Open.Type ? pair.Close.Member : pair.Close)}` | {pair.Name} | `{options}` |";
    }

    private static string Spell(PairDefinition pair) => $"{pair.Open} -> {pair.Close}";

    private static bool Has(PairDefinition pair, PairOptions options) => (pair.Options & options) != 0;

    private static bool Takes(IMethodSymbol method, ITypeSymbol type) => method.Parameters.Any(parameter => SymbolEqualityComparer.Default.Equals(parameter.Type, type));

    /// <summary>What a call gives, once it is awaited if it can be.</summary>
    private static ITypeSymbol ResultOf(IMethodSymbol open) =>
        (open.ReturnType.MethodNamed("GetAwaiter")?.ReturnType.MethodNamed("GetResult") ?? open).ReturnType.WithoutNullable()!;

    private static bool TakesTimeout(IMethodSymbol open) => open.Parameters.Any(parameter => parameter.Type.Name is "Int32" or "TimeSpan");

    private static bool TellsSuccess(IMethodSymbol open) =>
        open.ReturnType.ToDisplayString() is "bool" or "System.Threading.Tasks.Task<bool>" or "System.Threading.Tasks.ValueTask<bool>"
        || open.Parameters.Any(parameter => parameter is { RefKind: RefKind.Ref, Type.SpecialType: SpecialType.System_Boolean });

    private static IMethodSymbol[] Methods(MemberName name, Func<IPropertySymbol, IMethodSymbol?> accessor) =>
    [
        .. TypeNames.Resolve(Real, name.Type)
            .SelectMany(type => type.GetMembers(name.Member).Concat(type.BaseType?.GetMembers(name.Member) ?? []))
            .Where(member => member.DeclaredAccessibility == Accessibility.Public)
            .Select(member => member is IPropertySymbol property ? accessor(property) : member)
            .OfType<IMethodSymbol>(),
    ];
}
