// Faulty: continue skips the write-back of a field saved in the same iteration.
using System;

namespace SavedFieldSkippedByContinue;

public class Emitter
{
    string _scope = ""; public int Size;
    void Emit() => Size += _scope.Length;
    public void Run(string[] names)
    {
        foreach (var name in names)
        {
            var old = _scope;
            _scope = name; // expect: GFP101
            if (name.StartsWith('#'))
                continue;
            Emit();
            _scope = old;
        }
    }
}
