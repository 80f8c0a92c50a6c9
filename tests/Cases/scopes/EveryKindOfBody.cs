// Leaks and correct pairs in constructors, accessors, operators, lambdas, local functions and iterators.
using System;
using System.Collections.Generic;
using System.Threading.Tasks;
using GfpScopes;

namespace Cases.EveryKindOfBody;

public sealed class Extent
{
    private int _size;

    public Extent(int size)
    {
        uint saved = Memalloc.NoFsSave(); // expect: GFP101
        if (size == 0) return;
        _size = size;
        Memalloc.NoFsRestore(saved);
    }

    ~Extent()
    {
        uint saved = Memalloc.NoIoSave();
        _size = 0;
        Memalloc.NoFsRestore(saved); // expect: GFP103
    }

    public int this[int index]
    {
        get
        {
            uint saved = Memalloc.NoFsSave(); // expect: GFP101
            if (index < 0) return 0;
            Memalloc.NoFsRestore(saved);
            return _size;
        }
        set
        {
            uint saved = Memalloc.NoFsSave();
            if (index >= 0) _size = value;
            Memalloc.NoFsRestore(saved);
        }
    }

    public event Action Changed
    {
        add
        {
            uint saved = Memalloc.NoFsSave(); // expect: GFP102
            value();
            Memalloc.NoFsRestore(saved);
        }
        remove => Memalloc.NoFsSave(); // expect: GFP101
    }

    public static Extent operator +(Extent left, int more)
    {
        uint saved = Memalloc.NoFsSave(); // expect: GFP102
        var sum = new Extent(Math.Abs(left._size + more));
        Memalloc.NoFsRestore(saved);
        return sum;
    }

    public static readonly Action<bool> Initializer = skip =>
    {
        uint saved = Memalloc.NoFsSave(); // expect: GFP101
        if (skip) return;
        Memalloc.NoFsRestore(saved);
    };

    public Action Nested() => () =>
    {
        Inner(true);

        static void Inner(bool skip)
        {
            uint saved = Memalloc.NoIoSave(); // expect: GFP101
            if (skip) return;
            Memalloc.NoIoRestore(saved);
        }
    };

    public Func<Task> AsyncLambda() => async delegate
    {
        uint saved = Memalloc.NoFsSave();
        try { await Task.Yield(); } // expect: GFP106
        finally { Memalloc.NoFsRestore(saved); }
    };

    public IEnumerable<int> YieldBreakLeaks()
    {
        uint saved = Memalloc.NoFsSave(); // expect: GFP101
        if (_size == 0) yield break;
        Memalloc.NoFsRestore(saved);
        yield return _size;
    }

    public IEnumerable<int> ClosedBeforeEachYield()
    {
        for (int i = 0; i < 4; i++)
        {
            uint saved = Memalloc.NoFsSave();
            _size++;
            Memalloc.NoFsRestore(saved);
            yield return i;
        }
    }

    public async Task AwaitForeach(IAsyncEnumerable<int> source)
    {
        uint saved = Memalloc.NoFsSave();
        try
        {
            await foreach (int item in source) // expect: GFP106
                _size += item;
        }
        finally { Memalloc.NoFsRestore(saved); }
    }

    public async Task AwaitUsing(IAsyncDisposable file)
    {
        uint saved = Memalloc.NoFsSave();
        try
        {
            await using (file) { _size++; } // expect: GFP106
        }
        finally { Memalloc.NoFsRestore(saved); }
    }

    public async Task AwaitUsingOutside(IAsyncDisposable file)
    {
        await using (file)
        {
            uint saved = Memalloc.NoFsSave();
            _size++;
            Memalloc.NoFsRestore(saved);
        }
    }
}
