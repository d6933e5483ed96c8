interpretation past %: off
