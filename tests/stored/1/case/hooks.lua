local count, seen = 0, {}
      function update_Springs(dt, t, springs)
        count, seen[count % 3], R = count + 1, math.random(), R or springs.R
        R[1] = 0.1 * (count % 7) * seen[0] end