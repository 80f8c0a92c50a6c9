namespace GfpScopes.CodeFixes.Tests;

/// <summary>The exact text before and after, for each example under Shapes.</summary>
public sealed class ShapeTests
{
    public static IEnumerable<object[]> All => Shape.Files.SelectMany(file => Shape.In(file).Select(shape => (object[])[file, shape.Name]));

    [Theory]
    [MemberData(nameof(All))]
    public async Task One_run_gives_the_expected_text(string file, string name)
    {
        Shape shape = Shape.In(file).Single(shape => shape.Name == name);
        Project before = shape.ToProject();
        Assert.NotEmpty(await before.FindingsAsync(shape.Severity));

        Project after = await before.FormatAsync(shape.Severity);
        if (shape.IsGuess)
            after = await TakeGuessAsync(before, after, shape);
        else if (shape.Before.Contains("Demo()") || shape.Before.Contains("#if"))
            await Demos.AssertSameAsync(before, after);

        Assert.Equal(shape.AsFile(shape.After), await after.TextAsync());
        Assert.Equal(shape.Remaining, (await after.FindingsAsync(shape.Severity)).Select(finding => finding.Id).Where(id => id != "GFP109"));
        foreach (Project project in after.Solution.Projects)
            Assert.Empty(await project.ComplaintsAsync());
    }

    [Theory]
    [InlineData("\r\n", "\t", "Bodies", "Locals", "Trivia", "Handlers", "CriticalSections")]
    [InlineData("\r", "    ", "MaskUses")]
    [InlineData("\n", "  ", "Restores", "MaskShapes", "Waits")]
    public async Task A_fix_follows_the_line_ends_and_indentation_of_its_file(string newLine, string unit, params string[] files)
    {
        string Respell(string code) => code.Replace("    ", unit).Replace("\n", newLine);

        // A file with no indented block has no indentation to follow.
        foreach (Shape shape in files.SelectMany(Shape.In)
            .Where(shape => !shape.IsGuess && shape.Before.Contains("{\n    ")))
            Assert.Equal(Respell(shape.AsFile(shape.After)), await (await shape.ToProject(Respell).FormatAsync(shape.Severity)).TextAsync());
    }

    private static async Task<Project> TakeGuessAsync(Project before, Project unattended, Shape shape)
    {
        Assert.Equal(await before.TextAsync(), await unattended.TextAsync());
        var offered = (await before.ActionsAsync((await before.FindingsAsync(shape.Severity))[0]))[0];
        Assert.Contains(", assuming that ", offered.Title);
        return await before.ApplyAsync(offered);
    }
}
