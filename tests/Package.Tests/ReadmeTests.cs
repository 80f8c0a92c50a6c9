using System.Text.RegularExpressions;

namespace GfpScopes.Package.Tests;

[Collection(nameof(PackedClone))]
public partial class ReadmeTests(PackedClone packed)
{
    [Fact]
    public async Task Its_examples_get_the_warnings_and_the_fixes_that_it_shows()
    {
        string[] blocks = [.. Block().Matches(packed.Clone.Read("README.md")).Select(block => block.Groups[1].Value)];
        (string leak, string warning, string leakFixed, string mask, string maskFixed) = (blocks[0], blocks[1], blocks[2], blocks[3], blocks[4]);
        Folder app = packed.NewFolder();
        await app.Dotnet("new", "classlib", "--name", "App", "--output", ".", "--no-restore").RunAsync();
        await app.Dotnet("add", "package", "GfpScopes.Buffers", "--version", packed.Version).RunAsync();
        app.Write("Outbox.cs", leak).Write("Journal.cs", InMethod(mask));

        Outcome build = await app.Build().RunAsync();
        Assert.Contains(warning.TrimEnd(), build.Text);
        Assert.Contains("warning GFP003", build.Text);

        await app.Dotnet("format", "analyzers", "--no-restore").RunAsync();
        Assert.Contains(leakFixed, app.Read("Outbox.cs"));
        Assert.Equal(InMethod(maskFixed) + "\n", app.Read("Journal.cs").Replace("   // GFP003", "", StringComparison.Ordinal));
    }

    private static string InMethod(string statements) => $$"""
        using GfpScopes;

        public class Journal(GfpScopes.Buffers.ReclaimingPool pool)
        {
            private readonly object _journal = new();
            private readonly List<IDisposable> _records = [];

            public void Append(int size)
            {
        {{string.Join('\n', statements.TrimEnd().Split('\n').Select(line => "        " + line))}}
            }
        }
        """;

    [GeneratedRegex(@"```(?:csharp|text)\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Block();
}
