// A handler for any exception of a longer piece of work does not show that one is expected between the halves.
using System;
using System.IO;

namespace HandlersOfLastResort;

public interface ILibrary
{
    void BeginBulk();
    void EndBulk();
    void Add(string item);
}

public sealed class Importer(ILibrary library)
{
    private bool _importing;

    public void AroundAllTheWork(string path)
    {
        try
        {
            string item = File.ReadAllText(path);
            library.BeginBulk();
            library.Add(item);
            library.EndBulk();
        }
        catch (Exception error)
        {
            Console.WriteLine(error);
        }
    }

    public void AroundThePair(string item)
    {
        try
        {
            library.BeginBulk(); // expect: GFP102
            library.Add(item);
            library.EndBulk();
        }
        catch (Exception error)
        {
            Console.WriteLine(error);
        }
    }

    public void ForOneKindOfException(string path)
    {
        try
        {
            string item = File.ReadAllText(path);
            library.BeginBulk(); // expect: GFP102
            library.Add(item);
            library.EndBulk();
        }
        catch (IOException error)
        {
            Console.WriteLine(error);
        }
    }

    public void AndOneOfItsOwn(string path)
    {
        try
        {
            string item = File.ReadAllText(path);
            library.BeginBulk(); // expect: GFP102
            try { library.Add(item); }
            catch { return; }
            library.EndBulk();
        }
        catch (Exception error)
        {
            Console.WriteLine(error);
        }
    }

    public void AroundAFlag(string path)
    {
        if (_importing)
            return;
        try
        {
            string item = File.ReadAllText(path);
            _importing = true; // expect: GFP102
            library.Add(item);
            _importing = false;
        }
        catch (Exception error)
        {
            Console.WriteLine(error);
        }
    }
}
