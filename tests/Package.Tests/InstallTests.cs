using System.IO.Compression;
using System.Text;

namespace GfpScopes.Package.Tests;

[Collection(nameof(PackedClone))]
public class InstallTests(PackedClone packed)
{
    private const string FaultyStore = """
        using System;
        using GfpScopes;

        public static class Store
        {
            private static readonly object JournalLock = new object();

            public static void Main()
            {
                foreach (Action step in new Action[] { Open, Append, () => Flush(true), () => Flush(false), Trim })
                {
                    step();
                    Console.WriteLine($"after: {Memalloc.Apply(Gfp.Kernel)}");
                }
            }

            public static void Open()
            {
                Allocate("open", Gfp.NoFs); // GFP001
            }

            public static void Append()
            {
                lock (JournalLock)
                {
                    Allocate("append", Gfp.NoFs); // GFP003
                }
            }

            public static void Flush(bool clean)
            {
                uint saved = Memalloc.NoIoSave(); // GFP101
                if (clean)
                    return;
                Allocate("flush", Gfp.Kernel);
                Memalloc.NoIoRestore(saved);
            }

            public static void Trim()
            {
                uint saved = Memalloc.NoIoSave();
                Allocate("trim", Gfp.Kernel);
                Memalloc.NoFsRestore(saved); // GFP103
            }

            private static void Allocate(string purpose, Gfp mask) => Console.WriteLine($"{purpose}: got {Memalloc.Apply(mask):D}");
        }
        """;

    [Fact]
    public async Task One_package_warns_then_fixes_and_the_fixed_program_stays_restricted()
    {
        Folder app = packed.NewFolder().WriteProject("App.csproj", Sources.Net10 + "<OutputType>Exe</OutputType>").Write("Store.cs", FaultyStore);
        await app.Dotnet("add", "package", "GfpScopes", "--version", packed.Version).RunAsync();

        (await app.Build().RunAsync()).AssertShows(app.Marks());

        await app.Dotnet("format", "analyzers", "--no-restore").RunAsync();
        (await app.Build("--no-restore", "--no-incremental").RunAsync()).AssertShows([]);

        // NoFs is 3 and NoIo is 1. No mask warning is left, so it is a scope that restricts each call.
        Assert.Equal(
            """
            open: got 3
            after: Kernel
            append: got 3
            after: Kernel
            after: Kernel
            flush: got 1
            after: Kernel
            trim: got 1
            after: Kernel
            """,
            (await app.Dotnet("bin/Debug/net10.0/App.dll").RunAsync()).Text.ReplaceLineEndings("\n").TrimEnd());
    }

    [Fact]
    public async Task The_analyzers_work_alone_and_pick_up_each_pairs_file_once()
    {
        Folder app = packed.NewFolder()
            .WriteProject("App.csproj", Sources.Net10, packed.Reference("GfpScopes.Analyzers") + """<AdditionalFiles Include="./ScopePairs.Listed.txt" />""")
            .Write("Table.cs", Sources.LeakedLock("Table"))
            .Write("Gate.cs", Sources.LeakedGate("Gate"))
            .Write("Door.cs", Sources.LeakedGate("Door"))
            .Write("Hatch.cs", Sources.LeakedGate("Hatch"))
            .Write("ScopePairs.Listed.txt", "Acme.Gate.Enter -> Leav # GFP900");
        File.WriteAllText(app["ScopePairs.txt"], "# T\u00FCr\r\nAcme.Gate.Enter -> Acme.Gate.Leave lock\r\nAcme.Gate.Enter # GFP900\r\n", Encoding.Unicode);
        File.WriteAllText(app["ScopePairs.Legacy.txt"], "Acme.Hatch.Enter -> Leave # T\u00FCr\r\n", Encoding.Latin1);
        app.Write("ScopePairs.GfpScopes.Analyzers.additionalfile", "Acme.Door.Enter -> Leave");

        (await app.Build().RunAsync()).AssertShows(app.Marks());
        Assert.Empty(Directory.GetFiles(app["bin"], "GfpScopes*", SearchOption.AllDirectories));
        Assert.Single((await app.Dotnet("msbuild", "-getItem:AdditionalFiles").RunAsync()).Text.Split('\n'), line => line.Contains("\"Identity\"") && line.Contains("Listed"));
    }

    [Fact]
    public void Three_packages_are_packed_each_with_its_readme_and_licence()
    {
        string[] packages = ["GfpScopes", "GfpScopes.Analyzers", "GfpScopes.Buffers"];

        Assert.Equal(packages.Select(packed.PathOf).Order(), Directory.GetFiles(packed.Feed, "*.nupkg").Order());
        Assert.All(packages, package => Assert.Empty(((string[])["README.md", "LICENSE"]).Except(Entries(package))));
    }

    [Fact]
    public void The_analyzer_package_holds_no_assembly_but_its_own_two() => Assert.Equal(
        ["analyzers/dotnet/cs/GfpScopes.Analyzers.dll", "analyzers/dotnet/cs/GfpScopes.CodeFixes.dll"],
        Entries("GfpScopes.Analyzers").Where(entry => entry.EndsWith(".dll", StringComparison.Ordinal)).Order());

    private string[] Entries(string package)
    {
        using ZipArchive archive = ZipFile.OpenRead(packed.PathOf(package));
        return [.. archive.Entries.Select(entry => entry.FullName)];
    }
}
