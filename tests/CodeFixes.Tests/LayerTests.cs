namespace GfpScopes.CodeFixes.Tests;

/// <summary>Marks carry reclaim from one project to the next.</summary>
public sealed class LayerTests
{
    private const string Pages = """
        public interface IPages { void Load(); }
        internal sealed class Pages(GfpScopes.Buffers.ReclaimingPool pool) : IPages { public void Load() => pool.Rent(1); }
        """;

    private const string Tables = """
        public sealed class Table(IPages pages)
        {
            public void Insert() => pages.Load();
        #pragma warning disable GFP205
            public void Suppressed() => pages.Load();
        }
        """;

    private const string Sessions = """
        internal sealed class Session(Table table)
        {
            [GfpScopes.ReclaimLock(GfpScopes.Gfp.Fs)] private readonly object _state = new();
            public void Run() { lock (_state) table.Insert(); }
        }
        """;

    [Fact]
    public async Task One_run_marks_every_layer_so_that_the_top_one_is_checked()
    {
        Project top = Projects.Create().With(Sessions);
        Project middle = Projects.Create(solution: top.Solution).With(Tables);
        Project bottom = Projects.Create(solution: middle.Solution).With(Pages);
        Solution before = bottom.Solution
            .AddProjectReference(middle.Id, new(bottom.Id))
            .AddProjectReferences(top.Id, [new(middle.Id), new(bottom.Id)]);
        Assert.Empty(await before.GetProject(top.Id)!.FindingsAsync());

        Solution after = (await before.GetProject(bottom.Id)!.FixAllAsync("GFP205")).Solution;

        Assert.Contains("[GfpScopes.MayReclaim] void Load();", await after.GetProject(bottom.Id)!.TextAsync());
        Assert.Equal(Tables.Replace("    public void Insert", "    [GfpScopes.MayReclaim]\n    public void Insert"), await after.GetProject(middle.Id)!.TextAsync());
        Assert.Equal("GFP201", Assert.Single(await after.GetProject(top.Id)!.FindingsAsync()).Id);
    }
}
