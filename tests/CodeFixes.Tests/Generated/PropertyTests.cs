using System.Reflection;
using Xunit.Abstractions;

namespace GfpScopes.CodeFixes.Tests.Generated;

/// <summary>Fixes generated methods in Debug, then builds both versions in Debug and in Release and compares their runs.</summary>
public sealed class PropertyTests(ITestOutputHelper output)
{
    private const int Inputs = 40;

    private delegate bool Comparison(Run was, Run now, int method, int input);

    [Fact]
    public async Task A_correct_method_keeps_its_effects_and_masks()
    {
        const int Methods = 100;
        Project before = Generate(Methods, method => new MethodGenerator(method, Mutation.None, inLock: method % 5 == 0));
        Assert.Empty(await before.FindingsAsync());

        Project after = await before.FormatAsync(DiagnosticSeverity.Info);

        await CompareAsync(before, after, (was, now, _, _) => now.IsBalanced && IsSame(was, now));
        (int pairs, int left) = (await HandWrittenPairsAsync(before), await HandWrittenPairsAsync(after));
        output.WriteLine($"{pairs - left} of {pairs} correct pairs are converted.");
        Assert.True(pairs >= Methods && left <= pairs * 0.05, $"{left} of {pairs} are left.");
        Assert.Empty(await after.FindingsAsync());
        Assert.Empty(Changed(after, await after.FormatAsync(DiagnosticSeverity.Info)));
    }

    [Fact]
    public async Task A_faulty_scope_is_mended_or_left_alone()
    {
        Mutation[] faults = [.. Enum.GetValues<Mutation>().Except([Mutation.None, Mutation.Rollback])];
        Project before =
            Generate(faults.Length * 15, method => new MethodGenerator(method, faults[method % faults.Length]));

        await MendAsync(
            before, "scopes", (was, now, method, input) => IsSound(was, now, faults[method % faults.Length], input));
    }

    [Fact]
    public async Task A_faulty_lock_or_setting_is_mended_and_no_code_changes_sides()
    {
        // An odd number, so that each fault meets each of the four kinds of pair.
        Mutation[] faults =
        [
            Mutation.NoFinally, Mutation.RestoreBeforeEachExit, Mutation.ExitSkipsRestore, Mutation.WorkBeforeTry,
            Mutation.GotoSkipsRestore,
        ];
        Project before = Generate(
            faults.Length * 20, method => new MethodGenerator(method, faults[method % faults.Length], inLock: true));

        await MendAsync(before, "locks and settings", (was, now, _, _) =>
            now.IsBalanced && (was.IsBalanced ? IsSame(was, now) : HasSameEffects(was, now)));
    }

    [Fact]
    public async Task A_lock_or_setting_that_is_undone_only_on_failure_is_left_alone()
    {
        Project before = Generate(40, method => new MethodGenerator(method, Mutation.Rollback, inLock: true));
        int reported = (await FilesWithWarningsAsync(before)).Count;

        Project after = await before.FormatAsync();

        output.WriteLine($"{reported} methods that undo on failure have a warning.");
        Assert.NotEqual(0, reported);
        Assert.Empty(await Task.WhenAll(Changed(before, after).Select(id => before.GetDocument(id)!.GetTextAsync())));
    }

    private async Task MendAsync(Project before, string what, Comparison isSound)
    {
        Project after = await before.FormatAsync();

        (HashSet<DocumentId> faulty, HashSet<DocumentId> left) =
            (await FilesWithWarningsAsync(before), await FilesWithWarningsAsync(after));
        foreach (DocumentId id in left)
            output.WriteLine($"Not mended:\n{await before.GetDocument(id)!.GetTextAsync()}");
        output.WriteLine($"{faulty.Count - left.Count} of {faulty.Count} methods with faulty {what} are mended.");

        HashSet<DocumentId> mended = [.. faulty.Except(left)];
        Assert.True(mended.SetEquals(Changed(before, after)), "A method has changed, but is not mended.");
        await CompareAsync(before, after, (was, now, method, input) =>
            !mended.Contains(before.DocumentIds[method]) || isSound(was, now, method, input));
        Assert.True(faulty.Count >= before.DocumentIds.Count * 0.95, $"Only {faulty.Count} have a warning.");
        Assert.True(left.Count <= faulty.Count * 0.05, $"{left.Count} of {faulty.Count} are left.");
        Assert.Empty(Changed(after, await after.FormatAsync()));
    }

    private static async Task CompareAsync(Project before, Project after, Comparison holds)
    {
        foreach (string symbol in (string[])["DEBUG", "RELEASE"])
        {
            (Assembly old, Assembly mended) =
                (await before.Defining(symbol).LoadAsync(), await after.Defining(symbol).LoadAsync());
            for (int method = 0; method < before.DocumentIds.Count; method++)
            {
                string both = $"{await before.TextAsync(method)}\n{await after.TextAsync(method)}";
                for (int input = 0; input < Inputs; input++)
                    Assert.True(holds(Run.Of(old, method, input), Run.Of(mended, method, input), method, input),
                        $"{symbol} {input}:\n{both}");
            }
        }
    }

    // A refused restore throws, and so changes what the faulty version goes on to do. A leak changes only its masks.
    private static bool IsSound(Run was, Run now, Mutation fault, int input)
    {
        bool mayBeRefused = fault is Mutation.OtherKind or Mutation.ConstantFlags || (fault == Mutation.OpenInsideTry && input >= 4);
        bool ranAsMeant = input < 4 && was.IsBalanced
            && fault is Mutation.RestoreBeforeEachExit or Mutation.OpenInsideTry or Mutation.WorkBeforeTry
                or Mutation.DoubledRestore;
        return now.IsBalanced && (mayBeRefused || HasSameEffects(was, now)) && (!ranAsMeant || IsSame(was, now));
    }

    private static bool IsSame(Run was, Run now) => was.Outcome == now.Outcome && was.Trace.SequenceEqual(now.Trace);

    private static bool HasSameEffects(Run was, Run now) =>
        was.Outcome == now.Outcome
            && was.Trace.Select(effect => effect.Step).SequenceEqual(now.Trace.Select(effect => effect.Step));

    private static Project Generate(int methods, Func<int, MethodGenerator> generatorOf) =>
        Enumerable.Range(0, methods).Aggregate(
            Projects.Create().Defining("DEBUG")
                .AddMetadataReference(MetadataReference.CreateFromFile(typeof(Probe).Assembly.Location)),
            (project, method) => project.With(generatorOf(method).Write()));

    private static IEnumerable<DocumentId> Changed(Project before, Project after) =>
        after.GetChanges(before).GetChangedDocuments(onlyGetDocumentsWithTextChanges: true);

    private static async Task<int> HandWrittenPairsAsync(Project project) =>
        (await project.FindingsAsync(DiagnosticSeverity.Info)).Count(finding => finding.Id == "GFP107");

    private static async Task<HashSet<DocumentId>> FilesWithWarningsAsync(Project project) =>
        [.. (await project.FindingsAsync()).Select(finding => project.GetDocumentId(finding.Location.SourceTree)!)];
}
