using System.Text;
using GfpScopes.CodeFixes.Providers;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.Text;

namespace GfpScopes.CodeFixes.Tests;

/// <summary>What hosts see: the choices offered, the scopes of Fix All, and the files that change.</summary>
public sealed class HostTests
{
    private static string JustInCase(string type) => $$"""
        using GfpScopes;
        class {{type}}
        {
            object Rent(GfpScopes.Buffers.ReclaimingPool pool)
            {
                return pool.Rent(1, Gfp.NoFs);
            }
        }
        """;

    [Fact]
    public async Task The_second_choice_for_a_mask_just_in_case_only_passes_the_full_mask()
    {
        Project project = Projects.Create().With(JustInCase("A"));
        string expected = JustInCase("A").Replace("Gfp.NoFs", "Gfp.Kernel");

        List<CodeAction> actions = await project.ActionsAsync((await project.FindingsAsync()).Single());

        Assert.Equal(["GFP001", ScopeCodeFixProvider.FullMaskOnlyKey], actions.Select(action => action.EquivalenceKey));
        Assert.Contains("using (Memalloc.NoFs())", await (await project.ApplyAsync(actions[0])).TextAsync());
        Assert.Equal(expected, await (await project.ApplyAsync(actions[1])).TextAsync());
        Assert.Equal(expected, await (await project.FixAllAsync("GFP001", key: ScopeCodeFixProvider.FullMaskOnlyKey)).TextAsync());
    }

    [Fact]
    public async Task The_second_choice_is_never_offered_alone()
    {
        Project project = Projects.Create().With("using GfpScopes; class A { static GfpScopes.Buffers.ReclaimingPool pool = new(1); object first = pool.Rent(1, Gfp.NoFs); }");

        Assert.Empty(await project.ActionsAsync((await project.FindingsAsync()).Single()));
    }

    [Theory]
    [InlineData(FixAllScope.Document, 1, 1)]
    [InlineData(FixAllScope.Project, 0, 1)]
    [InlineData(FixAllScope.Solution, 0, 0)]
    public async Task Fix_All_keeps_to_its_scope(FixAllScope scope, int leftHere, int leftElsewhere)
    {
        Project first = Projects.Create().With(JustInCase("A")).With(JustInCase("B"));
        Project second = Projects.Create(solution: first.Solution).With(JustInCase("C"));

        Project after = await second.Solution.GetProject(first.Id)!.FixAllAsync("GFP001", scope);

        Assert.Equal(leftHere, (await after.FindingsAsync()).Length);
        Assert.Equal(leftElsewhere, (await after.Solution.GetProject(second.Id)!.FindingsAsync()).Length);
    }

    [Fact]
    public async Task A_guess_that_is_offered_first_is_not_applied_and_does_not_stop_the_sure_fixes()
    {
        const string Unknown = "using GfpScopes; class A { int M(System.Func<Gfp, int> allocate) => allocate(Gfp.NoFs); }";
        Project project = Projects.Create().With(Unknown).With(JustInCase("B"));
        Diagnostic unknown =
            (await project.FindingsAsync()).Single(finding => finding.Location.SourceTree!.ToString() == Unknown);
        CodeAction guess = (await project.ActionsAsync(unknown))[0];

        Project after = await project.FixAllAsync("GFP001", key: guess.EquivalenceKey);

        Assert.Equal(
            "Use a scope and the full mask, assuming that the callee allocates at once and obeys scopes", guess.Title);
        Assert.Equal(Unknown, await after.TextAsync());
        Assert.Contains("using (Memalloc.NoFs())", await after.TextAsync(1));
    }

    [Fact]
    public async Task A_callee_in_another_project_is_unknown_though_the_editor_has_its_source()
    {
        Project library = Projects.Create()
            .With("using GfpScopes; public class Heap { public static int Rent(Gfp mask) => (int)Memalloc.Apply(mask); }");
        Project project = Projects.Create(solution: library.Solution).AddProjectReference(new ProjectReference(library.Id))
            .With("using GfpScopes; class A { object M() => Heap.Rent(Gfp.NoFs); }");

        List<CodeAction> actions = await project.ActionsAsync((await project.FindingsAsync()).Single());

        Assert.Contains("assuming", actions[0].Title);
    }

    [Fact]
    public async Task A_mask_that_is_passed_down_a_very_long_chain_gets_no_fix()
    {
        string chain = string.Concat(Enumerable.Range(0, 3000)
            .Select(link => $"public int M{link}(Gfp mask) => M{link + 1}(mask);\n"));
        Project project = Projects.Create().With($$"""
            using GfpScopes;
            public class A
            {
                public int M() => M0(Gfp.NoFs);
                {{chain}}
                public int M3000(Gfp mask) => (int)Memalloc.Apply(mask);
            }
            """);

        Assert.Empty(await project.ActionsAsync((await project.FindingsAsync()).Single()));
    }

    [Fact]
    public async Task A_file_in_two_projects_is_mended_once()
    {
        Project first = Projects.Create().With(JustInCase("A"), "Shared.cs");
        Project second = Projects.Create(solution: first.Solution).With(JustInCase("A"), "Shared.cs");

        Project after = await second.FixAllAsync("GFP001");

        Assert.Equal(await (await first.FixAllAsync("GFP001")).TextAsync(), await after.TextAsync());
        Assert.Equal(await after.TextAsync(), await after.Solution.GetProject(first.Id)!.TextAsync());
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    public async Task The_encoding_and_its_byte_order_mark_stay(string name)
    {
        var encoding = Encoding.GetEncoding(name);

        Project after = await Projects.Create().With(JustInCase("Größe"), encoding: encoding).FormatAsync();

        Assert.Contains("Gfp.Kernel", await after.TextAsync());
        Assert.Equal(encoding.GetPreamble(), (await after.Documents.Single().GetTextAsync()).Encoding!.GetPreamble());
    }

    [Theory]
    [InlineData("iso-8859-1", "Größe", false)]
    [InlineData("utf-8", "Gr\uFFFDe", true)]
    public async Task A_file_is_edited_only_if_it_was_read_without_loss(string savedAs, string comment, bool isEdited)
    {
        byte[] bytes = Encoding.GetEncoding(savedAs).GetBytes($"// {comment}\n{JustInCase("A")}");
        var text = SourceText.From(bytes, bytes.Length, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false));

        Project after = await Projects.Create().AddDocument("A.cs", text, filePath: "/src/A.cs").Project.FormatAsync();

        Assert.Equal(isEdited, (await after.TextAsync()).Contains("Gfp.Kernel"));
    }

    [Fact]
    public async Task A_lock_declared_in_another_file_is_marked_there()
    {
        Project project = Projects.Create()
            .With("using GfpScopes; partial class A : IShrinker { public Gfp Needs => Gfp.Fs; public long Shrink(long bytes, Gfp mask) { lock (_map) return 0; } }")
            .With("partial class A\n{\n    private readonly object _map = new();\n}\n");

        Project after = await project.FormatAsync();

        Assert.Equal("partial class A\n{\n    [GfpScopes.ReclaimLock(GfpScopes.Gfp.Fs)]\n    private readonly object _map = new();\n}\n", await after.TextAsync(1));
    }

    [Fact]
    public async Task A_cancelled_request_stops()
    {
        Project project = Projects.Create().With(JustInCase("A"));
        var context = new CodeFixContext(project.Documents.Single(), (await project.FindingsAsync()).Single(), (_, _) => { }, new CancellationToken(canceled: true));

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => new ScopeCodeFixProvider().RegisterCodeFixesAsync(context));
    }
}
