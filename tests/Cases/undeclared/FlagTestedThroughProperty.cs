// Faulty: the flag keeps work out by way of CanSave, and stays set at the early return.
using System;
using System.Threading.Tasks;

namespace FlagTestedThroughProperty;

public class Form
{
    bool _busy; public string Data;
    public bool CanSave => !_busy;
    public async Task SaveAsync(Func<Task<string>> save)
    {
        if (!CanSave) return;
        _busy = true; // expect: GFP101
        var result = await save();
        if (result == null) return;
        Data = result;
        _busy = false;
    }
}
