// Faulty: a failed save leaves the flag set for good.
using System;
using System.Diagnostics;
using System.Threading.Tasks;

namespace FlagSkippedByFailureReturn;

public class Editor
{
    bool _saving;
    public async Task<bool> SaveAsync(Func<Task<bool>> write)
    {
        if (_saving) return false;
        _saving = true; // expect: GFP101
        if (!await write())
        {
            Trace.WriteLine("save failed");
            return false;
        }
        _saving = false;
        return true;
    }
}
