// A field or a property that is copied, overwritten and written back.
using System;
using System.IO;

namespace SavedValues;

public sealed class Style
{
    public int Size { get; set; }
}

public sealed class Printer(Style style, Action<string> print)
{
    private int _margin, _position;
    private string _name = "";

    public void AddsToIt(string[] items)
    {
        int before = _margin;
        _margin += 4; // expect: GFP101
        if (items.Length == 0)
            return;
        print(items[0]);
        _margin = before;
    }

    public void OnAnotherObject(string text)
    {
        int size = style.Size;
        style.Size = 9; // expect: GFP101
        if (text.Length == 0)
            return;
        print(text);
        style.Size = size;
    }

    public void SkippedByContinue(string[] items)
    {
        foreach (string item in items)
        {
            int before = _margin;
            _margin++; // expect: GFP101
            if (item.Length == 0)
                continue;
            print(item);
            _margin = before;
        }
    }

    public void Swallowed(string path)
    {
        try
        {
            int before = _margin;
            _margin = 0; // expect: GFP102
            print(File.ReadAllText(path));
            _margin = before;
        }
        catch (IOException)
        {
        }
    }

    public void OnlyAnEscapingExceptionSkipsIt(string text)
    {
        int before = _margin;
        _margin = 0; // expect: GFP107
        print(text);
        _margin = before;
    }

    public void InFinally(string text)
    {
        int before = _margin;
        _margin = 0;
        try
        {
            if (text.Length == 0)
                return;
            print(text);
        }
        finally
        {
            _margin = before;
        }
    }

    public bool Backtracks(string text)
    {
        int start = _position;
        _position++;
        if (text[_position] == ':')
            return true;
        _name = "";
        _position = start;
        return false;
    }

    public string TriesAnotherRule(string text)
    {
        int start = _position;
        _position++;
        if (text[_position] == ':')
            return text;
        _position = start;
        return text.Trim();
    }

    public void KeepsAValidName(string name)
    {
        string old = _name;
        _name = name;
        if (IsValid())
            return;
        _margin = 0;
        _name = old;
    }

    public void TriesOneEndingAfterAnother(string text)
    {
        int end = _position;
        _position = end - 2;
        if (text[_position] == 'y' && text.Length > 4)
            return;
        _name = "ly";
        _position = end;
        _position--;
    }

    public void KeepsTheFirstThatFits(int[] widths)
    {
        int before = _margin;
        _margin = 4;
        foreach (int width in widths)
        {
            if (width == _margin)
                return;
        }

        _margin = before;
    }

    public void ChangedInTwoBranches(string text, bool wide)
    {
        int before = _margin;
        if (wide)
            _margin = 8; // expect: GFP101
        else
            _margin = 4;
        if (text.Length == 0)
            return;
        print(text);
        _margin = before;
    }

    public void RollsBackOnFailure(string name)
    {
        string old = _name;
        _name = name;
        try
        {
            print(name);
        }
        catch (IOException)
        {
            _name = old;
        }
    }

    public void WorksOnTheCopy(bool stop)
    {
        int count = _position;
        _position = 0;
        if (stop)
            return;
        count++;
        _position = count;
    }

    public void ChangesItsOwnObject(string text)
    {
        var own = new Style();
        int size = own.Size;
        own.Size = 9;
        if (text.Length == 0)
            return;
        print(text);
        own.Size = size;
    }

    private bool IsValid() => _name.Length > 0;
}
