// Correct: the write-back is the failure path.
using System;
using System.Diagnostics;

namespace KeptOnConfirmEqualsTrue;

public class Display
{
    string _theme = "";
    public void Preview(string theme, Func<bool> confirm)
    {
        var old = _theme;
        _theme = theme;
        if (confirm?.Invoke() == true)
        {
            Trace.WriteLine("kept");
            return;
        }
        Trace.WriteLine("not confirmed; reverting");
        _theme = old;
    }
}
