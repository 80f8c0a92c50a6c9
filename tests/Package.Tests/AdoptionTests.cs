namespace GfpScopes.Package.Tests;

/// <summary>Taking the analyzers into a large codebase, and keeping them out of someone else's.</summary>
[Collection(nameof(PackedClone))]
public class AdoptionTests(PackedClone packed)
{
    private const string Strict = "<TreatWarningsAsErrors>true</TreatWarningsAsErrors>";

    private const string TopLevel = """
        var gate = new System.Threading.Mutex();
        gate.WaitOne();
        if (args.Length > 0)
            return;
        gate.ReleaseMutex();
        """;

    private const string OldFaults = """
        unsafe class Store<T>
        {
            readonly System.Threading.Mutex _gate = new();

            Store(bool skip) { _gate.WaitOne(); if (skip) return; _gate.ReleaseMutex(); }

            bool Größe { set { _gate.WaitOne(); if (value) return; _gate.ReleaseMutex(); } }

            int Read<U>(ref T item, U[] all, byte* at) { _gate.WaitOne(); if (at == null) return 0; _gate.ReleaseMutex(); return 1; }

            System.Action<bool> Later => skip => { _gate.WaitOne(); if (skip) return; _gate.ReleaseMutex(); };
        """;

    [Fact]
    public async Task Accepted_warnings_stay_quiet_and_a_new_one_in_the_same_class_fails_the_build()
    {
        const string Program = "<OutputType>Exe</OutputType><AllowUnsafeBlocks>true</AllowUnsafeBlocks>";
        const string NewFault = "void Add(bool skip) { _gate.WaitOne(); if (skip) return; _gate.ReleaseMutex(); } // error GFP101";
        Folder app = packed.NewFolder()
            .WriteProject("App.csproj", "<TargetFrameworks>net10.0;net8.0</TargetFrameworks>" + Program + Strict, packed.Reference("GfpScopes.Analyzers"))
            .Write("Program.cs", TopLevel)
            .Write("Store.cs", OldFaults + "}");

        await app.Build("-m:1", "-p:GfpScopesAcceptWarnings=true").RunAsync();
        Assert.Equal(5, File.ReadAllLines(app["GfpScopesSuppressions.cs"]).Length);

        app.Write("Store.cs", $"// Every line moves.\n{OldFaults}\n{NewFault}\n}}");
        (await app.Build("--no-restore", "-f", "net10.0").TryAsync()).AssertShows(app.Marks());
    }

    [Fact]
    public async Task A_user_of_a_library_gets_the_analyzers_unless_either_of_them_says_no()
    {
        const string KeepToItself = """
            <Project>
              <PropertyGroup>
                <GfpScopesAnalyzers Condition="'$(GfpScopesAnalyzers)' == ''">direct</GfpScopesAnalyzers>
              </PropertyGroup>
            </Project>
            """;
        const string PackIt = """<None Include="Acme.Engine.props" Pack="true" PackagePath="buildTransitive" />""";
        Folder library = packed.NewFolder()
            .WriteProject("Acme.Engine.csproj", Sources.Net10, packed.Reference("GfpScopes") + PackIt)
            .Write("Acme.Engine.props", KeepToItself);
        await library.Dotnet("pack", "-o", library["feed"], $"-p:Version={packed.Version}").RunAsync();
        string settings = Sources.Net10
            + $"<RestoreAdditionalProjectSources>$(RestoreAdditionalProjectSources);{library["feed"]}</RestoreAdditionalProjectSources>";
        Folder app = packed.NewFolder().WriteProject("App.csproj", settings, packed.Reference("Acme.Engine"))
            .Write("Table.cs", Sources.LeakedLock("Table"));

        (await app.Build().RunAsync()).AssertShows([]);
        (await app.Build("--no-incremental", "-p:GfpScopesAnalyzers=true").RunAsync()).AssertShows(app.Marks());

        app.WriteProject("App.csproj", settings, packed.Reference("Acme.Engine") + packed.Reference("GfpScopes"));
        (await app.Build("--no-incremental").RunAsync()).AssertShows(app.Marks());
        (await app.Build("--no-incremental", "-p:GfpScopesAnalyzers=false").RunAsync()).AssertShows([]);
        Assert.Contains("must be true, false or direct", (await app.Build("--no-restore", "-p:GfpScopesAnalyzers=sometimes").TryAsync()).Text);
    }

    [Fact]
    public async Task A_razor_code_block_gets_its_warning_once_and_in_its_own_file()
    {
        const string Counter = """
            <button>@_count</button>

            @code {
                private readonly System.Threading.SemaphoreSlim _gate = new(1, 1);
                private int _count;

                private async Task ClickAsync()
                {
                    await _gate.WaitAsync(); // GFP101
                    if (_count > 9)
                        return;
                    _count++;
                    _gate.Release();
                }
            }
            """;
        Folder app = packed.NewFolder()
            .WriteProject("App.csproj", Sources.Net10, packed.Reference("GfpScopes.Analyzers"))
            .Write("Counter.razor", Counter)
            .Write("Table.cs", Sources.LeakedLock("Table"));
        app.Write("App.csproj", app.Read("App.csproj").Replace("NET.Sdk", "NET.Sdk.Web").Replace("</TargetFramework>", "</TargetFramework><OutputType>Library</OutputType>"));

        (await app.Build().RunAsync()).AssertShows(app.Marks());

        await app.Dotnet("format", "analyzers", "--no-restore").RunAsync();
        Assert.Equal(Counter + "\n", app.Read("Counter.razor"));
        Assert.Contains("finally", app.Read("Table.cs"));
    }
}
