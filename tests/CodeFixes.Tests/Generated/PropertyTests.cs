using System.Reflection;
using Xunit.Abstractions;

namespace GfpScopes.CodeFixes.Tests.Generated;

/// <summary>Fixes generated methods, then compiles both versions and compares their runs.</summary>
public sealed class PropertyTests(ITestOutputHelper output)
{
    private const int Inputs = 40;

    [Fact]
    public async Task A_correct_method_keeps_its_effects_and_masks()
    {
        const int Methods = 100;
        Project before = Generate(Methods, _ => Mutation.None);
        Assert.Empty(await before.FindingsAsync());

        Project after = await before.FormatAsync(DiagnosticSeverity.Info);

        (Assembly old, Assembly mended) = (await before.LoadAsync(), await after.LoadAsync());
        for (int method = 0; method < Methods; method++)
        {
            string text = await after.TextAsync(method);
            for (int input = 0; input < Inputs; input++)
            {
                (Run was, Run now) = (Run.Of(old, method, input), Run.Of(mended, method, input));
                Assert.True(now.IsBalanced && was.Outcome == now.Outcome && was.Trace.SequenceEqual(now.Trace), $"Input {input}:\n{await before.TextAsync(method)}\n{text}");
            }
        }

        (int pairs, int left) = (await HandWrittenPairsAsync(before), await HandWrittenPairsAsync(after));
        output.WriteLine($"{pairs - left} of {pairs} correct pairs are converted.");
        Assert.True(pairs >= Methods && left <= pairs * 0.05, $"{left} of {pairs} are left.");
        Assert.Empty(await after.FindingsAsync());
        Assert.Empty((await after.FormatAsync(DiagnosticSeverity.Info)).GetChanges(after).GetChangedDocuments(onlyGetDocumentsWithTextChanges: true));
    }

    [Fact]
    public async Task A_faulty_method_is_mended_or_left_alone()
    {
        Mutation[] faults = Enum.GetValues<Mutation>()[1..];
        int methods = faults.Length * 15;
        Project before = Generate(methods, method => faults[method % faults.Length]);

        Project after = await before.FormatAsync();

        (Assembly old, Assembly mended) = (await before.LoadAsync(), await after.LoadAsync());
        (HashSet<string> faulty, HashSet<string> stillFaulty) = (await FilesWithWarningsAsync(before), await FilesWithWarningsAsync(after));
        for (int method = 0; method < methods; method++)
        {
            string both = $"{await before.TextAsync(method)}\n{await after.TextAsync(method)}";
            string file = before.GetDocument(before.DocumentIds[method])!.FilePath!;
            if (stillFaulty.Contains(file) || !faulty.Contains(file))
            {
                output.WriteLine(stillFaulty.Contains(file) ? $"Not mended:\n{await before.TextAsync(method)}" : $"No warning in Method{method}.");
                Assert.True(await before.TextAsync(method) == await after.TextAsync(method), both);
                continue;
            }
            for (int input = 0; input < Inputs; input++)
                Assert.True(IsSound(Run.Of(old, method, input), Run.Of(mended, method, input), faults[method % faults.Length], input), $"Input {input}:\n{both}");
        }

        output.WriteLine($"{faulty.Count - stillFaulty.Count} of {faulty.Count} faulty methods are mended.");
        Assert.True(faulty.Count >= methods * 0.95 && stillFaulty.Count <= faulty.Count * 0.05, $"{stillFaulty.Count} of {faulty.Count} are left.");
        Assert.Empty((await after.FormatAsync()).GetChanges(after).GetChangedDocuments(onlyGetDocumentsWithTextChanges: true));
    }

    // A refused restore throws, and so changes what the faulty version goes on to do. A leak changes only its masks.
    private static bool IsSound(Run was, Run now, Mutation fault, int input)
    {
        bool mayBeRefused = fault is Mutation.OtherKind or Mutation.ConstantFlags || (fault == Mutation.OpenInsideTry && input >= 4);
        bool ranAsMeant = input < 4 && was.IsBalanced && fault is Mutation.RestoreBeforeEachExit or Mutation.OpenInsideTry or Mutation.WorkBeforeTry or Mutation.DoubledRestore;
        return now.IsBalanced
            && (mayBeRefused || (was.Outcome == now.Outcome && was.Trace.Select(effect => effect.Step).SequenceEqual(now.Trace.Select(effect => effect.Step))))
            && (!ranAsMeant || was.Trace.SequenceEqual(now.Trace));
    }

    private static Project Generate(int methods, Func<int, Mutation> mutationOf) =>
        Enumerable.Range(0, methods).Aggregate(
            Projects.Create().AddMetadataReference(MetadataReference.CreateFromFile(typeof(Probe).Assembly.Location)),
            (project, method) => project.With(new MethodGenerator(method, mutationOf(method)).Write()));

    private static async Task<int> HandWrittenPairsAsync(Project project) => (await project.FindingsAsync(DiagnosticSeverity.Info)).Count(finding => finding.Id == "GFP107");

    private static async Task<HashSet<string>> FilesWithWarningsAsync(Project project) =>
        [.. (await project.FindingsAsync()).Select(finding => finding.Location.SourceTree!.FilePath)];
}
