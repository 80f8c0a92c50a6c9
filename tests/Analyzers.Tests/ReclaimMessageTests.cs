using System.Globalization;

namespace GfpScopes.Analyzers.Tests;

/// <summary>The reclaim rules give their chains in words, and each hop as a place.</summary>
public sealed class ReclaimMessageTests
{
    private const string Shrinker = """
        readonly object _map = new();
        long Evict() { lock (_map) return 0; }
        void Grow() { lock (_map) pool.Rent(1); }
        """;

    [Fact]
    public Task A_chain_of_locks_names_each_wait() => CheckAsync(
        """
        [ReclaimLock(Gfp.Fs)] readonly object _root = new();
        readonly object _catalog = new(), _names = new();
        void Split() { lock (_root) lock (_catalog) { } }
        void Alias() { lock (_catalog) lock (_names) { } }
        void Rename() { lock (_names) Copy(); }
        void Copy() => pool.Rent(1);
        """,
        "GFP201",
        "Rename holds '_names' and calls Copy > Rent, which can enter reclaim, and reclaim takes '_root', under which Split waits for "
            + "'_catalog', under which Alias waits for '_names'; put a NOFS scope around the critical section",
        "_names",
        "pool.Rent(1)",
        "_catalog",
        "_names");

    [Fact]
    public Task A_shrinker_that_would_never_run_is_named() => CheckAsync(
        Shrinker + """void Start() => pool.Register("pages", Gfp.Fs, (bytes, mask) => Evict());""",
        "GFP202",
        "Shrinker 'pages' blocks on '_map' through Evict; every rent is made under that lock or a scope, so with [ReclaimLock(Gfp.Fs)] "
            + "the shrinker would never run: rent before taking the lock, or turn on background reclaim",
        "_map",
        "Evict()");

    [Fact]
    public Task A_shrinker_that_others_register_may_be_run_by_their_rents() => CheckAsync(
        Shrinker + "class Pages(Store store) : IShrinker { public Gfp Needs => Gfp.Fs; public long Shrink(long bytes, Gfp mask) => store.Evict(); }",
        "GFP202",
        "Shrinker 'Pages' blocks on '_map' through Evict; mark it [ReclaimLock(Gfp.Fs)] (scopes would then cover every rent in this "
            + "project, so only a rent elsewhere could run the shrinker), or only try it",
        "_map",
        "store.Evict()");

    [Fact]
    public Task A_visible_method_is_told_how_it_gets_to_its_rent() => CheckAsync(
        "public void Insert() => Grow(); void Grow() => pool.Rent(1);",
        "GFP205",
        "'Insert' can enter reclaim through Grow > Rent; mark it [MayReclaim], so that callers in other assemblies are checked",
        "Insert",
        "Grow()",
        "pool.Rent(1)");

    [Fact]
    public Task A_public_method_does_not_claim_to_know_its_callers() => CheckAsync(
        "public void Insert() => pool.Rent(1, Gfp.NoFs);",
        "GFP001",
        "'Gfp.NoFs' restricts reclaim although no lock or transaction is held here (not all callers are in sight); pass Gfp.Kernel, "
            + "in a NOFS scope if the restriction is needed");

    private static async Task CheckAsync(string members, string id, string message, params string[] related)
    {
        string source = $"using GfpScopes; public class Store(GfpScopes.Buffers.ReclaimingPool pool) {{ {members} }}";

        Diagnostic found = Assert.Single(await Compilations.Create(source).ThrowIfBroken().AnalyzeAsync(), each => each.Id == id);

        Assert.Equal(message, found.GetMessage(CultureInfo.InvariantCulture));
        Assert.Equal(related, found.AdditionalLocations.Select(place => source[place.SourceSpan.Start..place.SourceSpan.End]));
    }
}
