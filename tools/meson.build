foreach folder : ['play', 'shader', 'info', 'setup', 'sdk']
  subdir(folder)
endforeach
