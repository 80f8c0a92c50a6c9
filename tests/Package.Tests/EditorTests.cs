using System.Text.Json.Nodes;

namespace GfpScopes.Package.Tests;

[Collection(nameof(PackedClone))]
public class EditorTests(PackedClone packed)
{
    [Fact]
    public async Task A_language_server_shows_the_warning_on_opening_and_clears_it_after_the_edit()
    {
        Folder tools = packed.NewFolder();
        await tools.Dotnet("tool", "install", "csharp-ls", "--version", "0.28.0", "--tool-path", tools.Root).RunAsync();
        string faulty = Sources.LeakedLock("Table");
        Folder app = packed.NewFolder().WriteProject("App.csproj", Sources.Net10, packed.Reference("GfpScopes.Analyzers")).Write("Table.cs", faulty);
        await app.Dotnet("restore").RunAsync();
        string uri = new Uri(app["Table.cs"]).AbsoluteUri;

        // Run through dotnet, since the tool's launcher finds the runtime only in its default place.
        string program = Directory.GetFiles(tools.Root, "CSharpLanguageServer.dll", SearchOption.AllDirectories).Single();
        await using var server = new LanguageServer(app.Dotnet(program));
        await server.RequestAsync("initialize", new
        {
            processId = Environment.ProcessId,
            rootUri = new Uri(app.Root).AbsoluteUri,
            capabilities = new { workspace = new { configuration = true }, textDocument = new { diagnostic = new { } } },
        });
        await server.NotifyAsync("initialized", new { });

        await server.NotifyAsync("textDocument/didOpen", new { textDocument = new { uri, languageId = "csharp", version = 1, text = faulty } });
        Assert.Equal(app.Marks(), await WarningsAsync(server, uri));

        string mended = faulty.Replace("return;", "{ _index.ExitWriteLock(); return; }");
        await server.NotifyAsync("textDocument/didChange", new { textDocument = new { uri, version = 2 }, contentChanges = new[] { new { text = mended } } });
        Assert.Empty(await WarningsAsync(server, uri));
    }

    private static async Task<IEnumerable<string>> WarningsAsync(LanguageServer server, string uri)
    {
        const int Warning = 2;
        JsonNode report = await server.RequestAsync("textDocument/diagnostic", new { textDocument = new { uri } });
        return report["items"]!.AsArray()
            .Where(item => (int)item!["severity"]! <= Warning)
            .Select(item => $"Table.cs({(int)item!["range"]!["start"]!["line"]! + 1}): warning {item["code"]}");
    }
}
