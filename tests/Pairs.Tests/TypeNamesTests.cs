using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Pairs.Tests;

public class TypeNamesTests
{
    private const string Source = """
        public class Top;
        namespace Acme.Deep
        {
            public class Cache { public class Entry; }
            public class Cache<T> { public class Entry<U>; }
        }
        """;

    [Theory]
    [InlineData("Top", 1)]
    [InlineData("Acme.Deep.Cache", 2)]
    [InlineData("Acme.Deep.Cache.Entry", 2)]
    [InlineData("System.Threading.Lock.Scope", 1)]
    [InlineData("Acme.Deep", 0)]
    [InlineData("Cache", 0)]
    [InlineData("", 0)]
    public void A_name_resolves_in_every_arity_and_comes_back_the_same(string name, int count) =>
        Assert.Equal(Enumerable.Repeat(name, count), TypeNames.Resolve(Compilations.Create(Source), name).Select(TypeNames.Of));

    [Fact]
    public void A_type_that_two_assemblies_declare_is_found_in_both()
    {
        MetadataReference library = Compilations.Create(Source).WithAssemblyName("Library").ToMetadataReference();

        IEnumerable<INamedTypeSymbol> found = TypeNames.Resolve(Compilations.Create(Source).AddReferences(library), "Top");

        Assert.Equal(["Library", "Test"], found.Select(type => type.ContainingAssembly.Name).Order());
    }
}
