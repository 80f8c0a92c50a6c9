// Correct: the old list is recycled only if small; the fresh one is as good.
using System;
using System.Collections.Generic;

namespace SwappedBufferIsDropped;

public class Batcher
{
    List<int> _buffer = new();
    public void Drain(Action<List<int>> send)
    {
        var batch = _buffer;
        _buffer = new List<int>();
        send(batch);
        if (batch.Count > 1000)
            return;
        batch.Clear();
        _buffer = batch;
    }
}
