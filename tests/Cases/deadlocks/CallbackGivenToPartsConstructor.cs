// Hangs: the part's delegate field has one target, its owner's locking method.
using System;
using System.Threading;
using System.Threading.Tasks;

namespace CallbackGivenToPartsConstructor;

public class Part
{
    readonly Func<Task> _save;
    public Part(Func<Task> save) { _save = save; }
    public async Task EditAsync() { await _save(); }
}
public class Owner
{
    readonly SemaphoreSlim _gate = new(1, 1);
    readonly Part _part;
    public Owner() { _part = new Part(SaveAsync); }
    public async Task SaveAsync() { await _gate.WaitAsync(); try { await Task.Delay(1); } finally { _gate.Release(); } }
    public async Task EditAsync()
    {
        await _gate.WaitAsync();
        try { await _part.EditAsync(); } // expect: GFP203
        finally { _gate.Release(); }
    }
}
