// Correct: the mask goes only to Register, as what the shrinker needs.
using GfpScopes;
using GfpScopes.Buffers;

namespace NeedsGivenToRegisterWrapper;

public sealed class Store(ReclaimingPool pool)
{
    public void Start() => Add("pages", Gfp.Reclaim | Gfp.Io);

    private void Add(string name, Gfp needs) => pool.Register(name, needs, (bytes, mask) => 0);
}
