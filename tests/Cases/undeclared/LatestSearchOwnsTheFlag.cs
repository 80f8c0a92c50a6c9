// Correct: a superseded call must leave the flag to the newer call, which resets it. A finally would be a bug.
using System;
using System.Threading.Tasks;

namespace LatestSearchOwnsTheFlag;

public class Search
{
    int _generation; bool _loading;
    public string Results;
    public void LoadMore() { if (_loading) return; Results += "more"; }
    public async Task RunAsync(Func<Task<string>> query)
    {
        int mine = ++_generation;
        _loading = true;
        var found = await query();
        if (mine != _generation)
            return;
        Results = found;
        _loading = false;
    }
}
