namespace GfpScopes.Package.Tests;

[Collection(nameof(PackedClone))]
public class SampleTests(PackedClone packed)
{
    [Fact]
    public async Task The_storage_sample_prints_its_marked_warnings_on_every_build()
    {
        string[] marks = new Folder(packed.Clone["samples/Storage"]).Marks();

        // The settings of the pack, whose builds of the libraries can then be used again.
        Command build = packed.Clone.Build("samples/Storage", "-c", "Release", $"-p:Version={packed.Version}");

        (await build.RunAsync()).AssertShows(marks);
        (await build.RunAsync()).AssertShows(marks);
        Assert.Equal(
            ["GFP001", "GFP002", "GFP003", "GFP004", "GFP101", "GFP102", "GFP103", "GFP104", "GFP105", "GFP106", "GFP107", "GFP108"],
            marks.Select(mark => mark[^6..]).Distinct().Order());
    }
}
