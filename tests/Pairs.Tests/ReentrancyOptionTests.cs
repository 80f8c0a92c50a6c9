namespace GfpScopes.Pairs.Tests;

/// <summary>A pairs file tells GFP203 whether a lock lets its holder in again.</summary>
public sealed class ReentrancyOptionTests
{
    private const string Library = """
        namespace Acme;
        public sealed class Gate
        {
            public void Enter() { }
            public void Leave() { }
        }
        """;

    private const string User = """
        public sealed class Shop
        {
            private readonly Acme.Gate _door = new(), _till = new();

            public void Open() { _door.Enter(); try { Sweep(); Count(); } finally { _door.Leave(); } }

            public void Close() { _till.Enter(); try { Sweep(); } finally { _till.Leave(); } }

            private void Sweep() { _door.Enter(); _door.Leave(); }

            private void Count() { _till.Enter(); _till.Leave(); }
        }
        """;

    [Theory]
    [InlineData("", "")]
    [InlineData("lock", "GFP204 GFP204")]
    [InlineData("lock reentrant", "GFP204 GFP204")]
    [InlineData("lock nonreentrant", "GFP203 GFP204 GFP204")]
    [InlineData("lock shared reentrant", "")]
    public async Task The_options_decide_the_warnings(string options, string expected)
    {
        Compilation code = Compilations.Create(User, [.. Compilations.Framework, Libraries.Emit("Acme", Library)]).ThrowIfBroken();

        IEnumerable<Diagnostic> found = await code.AnalyzeAsync(new MemoryFile($"Acme.Gate.Enter -> Leave {options}"));

        Assert.Equal(expected, string.Join(' ', found.Where(each => each.Severity == DiagnosticSeverity.Warning).Select(each => each.Id)));
    }
}
