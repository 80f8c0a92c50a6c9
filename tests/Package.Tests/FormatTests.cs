namespace GfpScopes.Package.Tests;

[Collection(nameof(PackedClone))]
public class FormatTests(PackedClone packed)
{
    // dotnet format takes the action that it finds for the first warning, and here that is a guess.
    private const string Store = """
        using System;
        using System.IO;
        using System.Threading;
        using System.Threading.Tasks;
        using GfpScopes;

        public static class Store
        {
            private static readonly SemaphoreSlim NotStarted = new SemaphoreSlim(1, 1);
            private static readonly object Sync = new object();

            public static void StartOnce(Func<bool> start)
            {
                if (!NotStarted.Wait(0)) // GFP101
                    return;
                if (!start())
                    NotStarted.Release();
            }

            public static void Save(bool clean, Action write, Action flush)
            {
                Monitor.Enter(Sync);
                if (clean)
                    return;
                write();
        #if !NET
                flush();
        #endif
                Monitor.Exit(Sync);
            }

            public static void Show(SemaphoreSlim gate, TextReader reader)
            {
                gate.Wait();
                var line = reader.ReadLine();
                gate.Release();
                Console.WriteLine(line);
            }

            public static async Task FlushAsync(Action write)
            {
                await Task.Yield();
                uint saved = Memalloc.NoFsSave();
                write();
                Memalloc.NoFsRestore(saved);
            }
        }
        """;

    [Fact]
    public async Task Format_mends_the_sure_faults_in_a_way_that_every_framework_builds()
    {
        const string Frameworks = """
            <TargetFrameworks>net10.0;netstandard2.0</TargetFrameworks>
            <Nullable Condition="'$(TargetFramework)' == 'net10.0'">enable</Nullable>
            """;
        Folder library = packed.NewFolder().WriteProject("Library.csproj", Frameworks, packed.Reference("GfpScopes"))
            .Write("Store.cs", Store);

        await library.Dotnet("format", "analyzers").RunAsync();

        Outcome build = await library.Build("--no-restore").RunAsync();
        build.AssertShows(library.Marks(), onLinesWith: "TargetFramework=net10.0");
        build.AssertShows(library.Marks(), onLinesWith: "TargetFramework=netstandard2.0");
        Assert.Matches(@"lock \(Sync\)\s+\{[^}]+flush\(\);\s+#endif\s+\}", library.Read("Store.cs"));
    }
}
